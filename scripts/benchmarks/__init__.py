"""The measurements that scripts/benchmark runs."""
