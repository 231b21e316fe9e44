"""The `Rule`, its files, and its place on other cells."""
