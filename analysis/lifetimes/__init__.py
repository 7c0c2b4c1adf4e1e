"""Distributions of lives or breakdown voltages, fitted to censored observations."""
