"""The replication of the paper. Not a public interface.

Data runs one way: rules (`stored`), CSV files (`analysis`), verdicts (`claims`), then `figures` and
`typesetting`. `design` declares what is run, and `contents` which files come of it.
"""
