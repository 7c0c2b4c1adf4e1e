"""Recipes, procedures, the engine that runs them safely, and the record they leave."""
