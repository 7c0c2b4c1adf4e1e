"""The ways that bytes reach an instrument."""
