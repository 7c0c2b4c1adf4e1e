"""The extended Debye model of polarization and depolarization currents."""
