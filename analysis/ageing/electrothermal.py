"""Life under field and temperature together: an inverse power law times Arrhenius's."""

import math
from dataclasses import dataclass

import numpy as np

from analysis.estimate import Array


@dataclass(frozen=True)
class Electrothermal:
    """L = L_0 (E/E_0)^-n exp(-b (T - T_0)/(T T_0)) (Maftei, equation 16)."""

    nominal_life: float
    nominal_temperature: float
    n: float
    b: float

    def rate(self, temperature: Array, field_ratio: Array) -> Array:
        """1/L. With no field there is no ageing, however hot: the law is a product."""
        with np.errstate(over="ignore", invalid="ignore"):
            heat = np.exp(self.b * (1 / self.nominal_temperature - 1 / temperature))
            return field_ratio**self.n * heat / self.nominal_life


def specimen_probability(probability: float, size_ratio: float) -> float:
    """The chance of failure for one specimen when `size_ratio` of them, which fail with the
    weakest, have `probability`.
    """
    return -math.expm1(math.log1p(-probability) / size_ratio)
