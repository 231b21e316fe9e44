"""Checks of rules, in code that is separate from the solver's kernels."""
