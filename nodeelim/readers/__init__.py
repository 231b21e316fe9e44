"""Readers for rule tables and shape files in other programs' formats."""
