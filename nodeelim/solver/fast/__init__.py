"""The default solver: interior Levenberg-Marquardt, elimination in batches, and a search."""
