"""From rules and data frames to the data frames of results/."""
