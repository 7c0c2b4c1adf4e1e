"""Dielectric spectra: their forms, relaxation models, consistency and temperature shifts."""
