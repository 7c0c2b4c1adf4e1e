"""Logs of load or temperature, read, cleaned and made ready for the life models."""
