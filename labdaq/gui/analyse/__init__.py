"""The Analyse page: past runs, files, their columns, and every study."""
