"""What the Snakefile needs: settings, a plan, each step's inputs, and what a run prints."""
