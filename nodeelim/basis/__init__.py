"""Orthonormal polynomial bases."""
