"""Consumed and remaining life, when the fractions of life used at each stress add up."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from analysis.ageing.stresses import Dwell, Rate
from analysis.errors import DataError
from analysis.estimate import Estimate


@dataclass(frozen=True)
class Service:
    """What the insulation has been through, and what awaits it."""

    past: Dwell
    age: float
    future: Dwell


@dataclass(frozen=True)
class Budget:
    life: Estimate
    """From new, in seconds, if the past goes on for ever."""
    consumed: Estimate
    """A fraction, which passes 1 when the life is used up."""
    remaining: Estimate
    """In seconds, under the future stresses."""


def life_budget(service: Service, rate: Rate, rivals: Sequence[Rate] | None = ()) -> Budget:
    """`rivals` are the models on the edge of the confidence region, and the extremes of their
    answers are the intervals. None means that the region has no edge.
    """
    with np.errstate(over="ignore", divide="ignore", invalid="ignore"):
        past, future = (
            np.array([dwell.mean(model) for model in (rate, *(rivals or ()))])
            for dwell in (service.past, service.future)
        )
        consumed = service.age * past if service.age else np.zeros_like(past)
        answers = 1 / past, consumed, np.where(consumed < 1, (1 - consumed) / future, 0.0)
    if not (0 < past[0] < math.inf and 0 < future[0] < math.inf):
        raise DataError(
            "The model gives no finite life at these stresses. Check them and the constants, "
            "and the units of both."
        )
    if rivals is None:
        return Budget(*(Estimate(float(answer[0]), 0.0, math.inf) for answer in answers))
    return Budget(*(Estimate(float(a[0]), float(a.min()), float(a.max())) for a in answers))


def consumed_by_property(new: float, now: float, end: float) -> float:
    """The fraction of life gone, if a property moves evenly from `new` to `end` as it goes."""
    if not new > end:
        raise DataError("The value at the end of life must be below the value when new.")
    if now > new:
        raise DataError(
            "The value now is above the value when new, so it shows no ageing. "
            "Measure both at the same temperature and dryness."
        )
    return (new - now) / (new - end)


def equivalent_temperature(dwell: Dwell, rate: Rate) -> float:
    """The constant temperature that ages as fast as the whole of `dwell`, at its own fields."""
    kelvin = np.linspace(dwell.temperature.min(), dwell.temperature.max(), 128)
    rates = [
        Dwell(dwell.share, np.full_like(dwell.share, t), dwell.field).mean(rate) for t in kelvin
    ]
    with np.errstate(divide="ignore"):
        return float(np.interp(np.log(dwell.mean(rate)), np.log(rates), kelvin))
