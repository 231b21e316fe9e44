"""Algorithms 1, 2 and 3 of the paper, as published and with its slips mended."""
