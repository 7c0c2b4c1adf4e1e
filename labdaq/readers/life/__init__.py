"""Readers for the lives and breakdown voltages of specimens."""
