"""Resistances and losses of conductor and sheath, per metre, by IEC 60287-1-1."""

import math
from dataclasses import dataclass

import numpy as np

from analysis.cables.cable import Cable
from analysis.estimate import Array

TWENTY_CELSIUS = 293.15
PIPE_FACTOR = 1.5
PROXIMITY_LIMIT = 2.8
"""The largest x_p for which the standard calls its proximity formula accurate."""


@dataclass(frozen=True)
class Losses:
    dc_resistance: Array
    skin_factor: Array
    proximity_argument: Array
    proximity_factor: Array
    ac_resistance: Array
    sheath_resistance: Array
    sheath_loss_factor: Array
    """λ1: the sheath's loss over the conductor's."""


def losses(cable: Cable, conductor_temperature: Array, sheath_temperature: Array) -> Losses:
    conductor, sheath = cable.conductor, cable.sheath
    dc = conductor.resistance * _warming(conductor.temperature_coefficient, conductor_temperature)
    x_squared = 8e-7 * math.pi * cable.frequency / dc
    skin = _skin_factor(x_squared * conductor.skin_coefficient)
    x_p_squared = x_squared * conductor.proximity_coefficient
    proximity = _proximity_factor(x_p_squared, conductor.diameter / cable.diameter)
    ac = dc * (1 + (PIPE_FACTOR if cable.in_pipe else 1) * (skin + proximity))

    resistivity = sheath.resistivity * _warming(sheath.temperature_coefficient, sheath_temperature)
    sheath_resistance = resistivity / sheath.area
    if cable.bonded_at_both_ends:
        share = 1 / (1 + (sheath_resistance / sheath_reactance(cable)) ** 2)
    else:
        share = _eddy_share(cable, resistivity)
    loss_factor = sheath_resistance / ac * share
    return Losses(dc, skin, np.sqrt(x_p_squared), proximity, ac, sheath_resistance, loss_factor)


def sheath_reactance(cable: Cable) -> float:
    """X = 2ω 10⁻⁷ ln(2s/d), in Ω/m."""
    omega = 2 * math.pi * cable.frequency
    return 2e-7 * omega * math.log(2 * cable.diameter / cable.sheath.mean_diameter)


def _warming(coefficient: float, temperature: Array) -> Array:
    return 1 + coefficient * (temperature - TWENTY_CELSIUS)


def _bessel_ratio(x_squared: Array) -> Array:
    return x_squared**2 / (192 + 0.8 * x_squared**2)


def _skin_factor(x_squared: Array) -> Array:
    x = np.sqrt(x_squared)
    large = np.where(x <= 3.8, -0.136 - 0.0177 * x + 0.0563 * x_squared, 0.354 * x - 0.733)
    return np.where(x <= 2.8, _bessel_ratio(x_squared), large)


def _proximity_factor(x_squared: Array, closeness: float) -> Array:
    ratio = _bessel_ratio(x_squared)
    return ratio * closeness**2 * (0.312 * closeness**2 + 1.18 / (ratio + 0.27))


def _eddy_share(cable: Cable, resistivity: Array) -> Array:
    """λ1'' R/R_s in trefoil: g_s λ0 (1 + Δ1) + (β1 t_s)⁴/12."""
    sheath, omega = cable.sheath, 2 * math.pi * cable.frequency
    m = 1e-7 * omega * sheath.area / resistivity
    closeness = sheath.mean_diameter / (2 * cable.diameter)
    lambda_0 = 3 * m**2 / (1 + m**2) * closeness**2
    delta_1 = (1.14 * m**2.45 + 0.33) * closeness ** (0.92 * m + 1.66)
    beta = np.sqrt(4e-7 * math.pi * omega / resistivity)
    g = 1 + (sheath.thickness / sheath.outer) ** 1.74 * (beta * sheath.outer - 1.6)
    share: Array = g * lambda_0 * (1 + delta_1) + (beta * sheath.thickness) ** 4 / 12
    return share
