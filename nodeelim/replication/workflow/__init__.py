"""What the Snakefile needs: settings, a plan, and each step's inputs."""
