"""The replication of the paper: its tables, its claims and their audit. Not a public interface."""
