"""The long runs of the paper's own method: making, keeping and checking them."""
