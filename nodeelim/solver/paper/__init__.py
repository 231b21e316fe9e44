"""The method paper: Algorithms 1-3, with the two departures that `reading.py` describes."""
