"""The insulation of a single-core cable as a coaxial capacitor."""

import math


def coaxial_field(voltage: float, radius: float, inner_radius: float, outer_radius: float) -> float:
    """E = U / (x ln(R/r)), in V/m."""
    return voltage / (radius * math.log(outer_radius / inner_radius))


def coaxial_capacitance(permittivity: float, inner: float, outer: float) -> float:
    """C = ε / (18 ln(D/d)) nF/m, in F/m. The standard's 18 is 1/(2π ε0), rounded by 0.14 %."""
    return permittivity / (18 * math.log(outer / inner)) * 1e-9


def dielectric_loss(
    voltage: float, frequency: float, capacitance: float, tan_delta: float
) -> float:
    """W = U² ω C tan δ, with the rms voltage to earth."""
    return voltage**2 * 2 * math.pi * frequency * capacitance * tan_delta
