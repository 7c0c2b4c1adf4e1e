"""Simulated instruments, specimens and faults, which share no code with the drivers."""
