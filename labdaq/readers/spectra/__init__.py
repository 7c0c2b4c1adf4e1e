"""Finds the sweeps in a table by what its columns mean, whichever instrument wrote it."""
