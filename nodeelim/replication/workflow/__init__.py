"""Support for the Snakefile: the settings, the plan of a run, and its closing summary."""
