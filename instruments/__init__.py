"""Transports, drivers and the bench file."""
