"""Symmetry groups of domains: their orbits, their invariants, and which one to use."""
