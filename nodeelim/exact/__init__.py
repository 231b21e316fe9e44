"""High-precision moments, validity checks, refinement and proofs, independent of the solver."""
