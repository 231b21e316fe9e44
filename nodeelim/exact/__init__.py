"""High precision, apart from the solver: moments, validity, refinement and proofs."""
