"""Plots that grow for days, and cost no more to update on the last than on the first."""
