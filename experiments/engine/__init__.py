"""Conducts a run: the procedure measures, and the engine sees that the bench ends safe."""
