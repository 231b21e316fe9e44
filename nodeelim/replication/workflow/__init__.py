"""What the Snakefile needs: the settings, a plan, and the summary with which a run ends."""
