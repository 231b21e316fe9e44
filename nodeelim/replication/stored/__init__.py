"""The runs of the paper's method in results/replication/: computing, caching, replaying."""
