"""Tools for those who work on labdaq."""
