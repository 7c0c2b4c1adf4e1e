"""Logs of AC amplitudes, with a row for each instant and a column for each specimen."""
