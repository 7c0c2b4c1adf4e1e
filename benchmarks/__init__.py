"""Measurements of speed, memory and statistical coverage: `python -m benchmarks.NAME`."""
