"""The figures. Each module has `data`, which reads the results, and `draw`, which reads nothing."""
