"""A power cable: its construction, its field, and its temperature under load."""
