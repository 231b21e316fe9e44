"""The class `Rule`, its file formats, and its maps to other cells."""
