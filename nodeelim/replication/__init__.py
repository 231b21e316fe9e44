"""The replication of the paper. Not a public interface.

Data flows one way: rules (`stored`), CSV files (`analysis`), verdicts (`claims`), then `figures`
and `typesetting`. `design` declares what is run, `contents` lists the files of a run, and `keys`
says what each result depends on.
"""
