"""Shared utilities: errors, limits, files, arrays and compilation."""
