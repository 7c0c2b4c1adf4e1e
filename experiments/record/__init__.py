"""The record of a run: a journal that survives any crash, and the HDF5 file made from it."""
