"""The service that insulation has seen, and what a life model makes of it."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

import numpy as np
from pydantic import Field

from analysis.ageing.budget import Budget, Service, equivalent_temperature
from analysis.ageing.stresses import Dwell, Rate, Stresses
from analysis.estimate import Array
from instruments.errors import InputError
from instruments.units import YEAR, ZERO_CELSIUS
from labdaq.ageing.quantities import ServiceTemperature, Years, shown
from labdaq.plots import Axis, Plot, Series
from labdaq.readers.histories import History, HistoryOptions
from labdaq.readers.histories.log import span_text
from labdaq.result import Table, Value

Between = Literal["earth", "phases"]
LONGEST_CREDIBLE_LIFE = 100 * YEAR
ADDITIVE = (
    "The fractions of life used at each stress add up, in whatever order they come: "
    "consumed = ∫ dt / L."
)
_NEARLY_A_YEAR = 0.9 * YEAR


class ServiceOptions(HistoryOptions):
    temperature: ServiceTemperature | None = Field(
        None, description="The constant temperature of the insulation's hottest spot in service."
    )
    age: Years | None = Field(
        None,
        ge=0,
        description="Time in service. By default the history's span; if longer, the history is "
        "taken as typical.",
    )
    future_temperature: ServiceTemperature | None = Field(
        None, description="The constant temperature from now on; by default the past goes on."
    )


@dataclass(frozen=True)
class Past:
    """A service at constant stresses, or at those of a history."""

    service: Service
    history: History | None = None
    stresses: Stresses | None = None

    @classmethod
    def of(
        cls,
        options: ServiceOptions,
        history: History | None,
        temperature: Array | float,
        field: Array | float = 1.0,
        *,
        future_field: float | None = None,
        parabolic: bool = False,
    ) -> "Past":
        stresses, age = None, options.age
        if history is None:
            dwell = Dwell.constant(float(temperature), float(field))
        else:
            _, kelvin, fields = np.broadcast_arrays(history.elapsed, temperature, field)
            stresses = Stresses(history.elapsed, kelvin, fields, ~history.joined, parabolic)
            dwell, age = stresses.dwell, history.span if age is None else age
        future = dwell.changed(options.future_temperature, future_field)
        return cls(Service(dwell, age or 0.0, future), history, stresses)

    @property
    def hottest(self) -> float:
        """In the past or the future."""
        past = self.stresses or self.service.past
        return float(max(past.temperature.max(), self.service.future.temperature.max()))

    def coolest(self, rate: Rate) -> float:
        """Of the past and the future, each as the constant temperature that ages as fast."""
        dwells = (self.service.past, self.service.future)
        return min(equivalent_temperature(dwell, rate) for dwell in dwells)

    @property
    def tables(self) -> dict[str, Table]:
        return self.history.tables if self.history else {}

    @property
    def notes(self) -> list[str]:
        return [ADDITIVE, *self.history.notes] if self.history else []

    def values(self, budget: Budget, rate: Rate, bounded: bool) -> dict[str, Value]:
        stress = "if the history repeats" if self.history else "at the constant stress"
        values = {"life": shown(budget.life, "years", f"from new, {stress}", bounded)}
        changes = self.service.future is not self.service.past
        ahead = "at the future stress" if changes else stress
        if self.service.age:
            used = f"fraction of the life used in {span_text(self.service.age)}"
            values["consumed"] = shown(budget.consumed, "", used, bounded)
            worth = f"what that is worth, {ahead}"
            values["consumed_life"] = shown(budget.spent, "years", worth, bounded and changes)
        if self.service.age or changes:
            values["remaining_life"] = shown(budget.remaining, "years", ahead, bounded)
        if self.history:
            equivalent = equivalent_temperature(self.service.past, rate) - ZERO_CELSIUS
            values["equivalent_temperature"] = Value(
                equivalent, "°C", "the constant temperature that ages as fast as the history"
            )
        return values

    def warnings(self) -> Iterator[str]:
        if self.history is None:
            return
        yield from self.history.warnings
        span, age = self.history.span, self.service.age
        yield from seasons_warning(self.history)
        if 0 < age < 0.99 * span:
            yield (
                f"--age, {span_text(age)}, is shorter than the history, {span_text(span)}. "
                "It is counted at the history's mean rate."
            )
        elif age > 1.01 * span:
            yield (
                f"The history covers {span_text(span)} of {span_text(age)} in service. "
                "The rest is taken to have been like it."
            )

    def plot(self, title: str, axis: Axis, *curves: tuple[str, Array]) -> Plot:
        """Of quantities with a value at each reading of the history."""
        assert self.history
        x_axis, x = self.history.time_axis()
        layers = [Series(x, y, label, colour=number) for number, (label, y) in enumerate(curves)]
        return Plot(title, x_axis, axis, layers)

    def plots(self, *rates: tuple[str, Rate]) -> list[Plot]:
        if self.stresses is None:
            return []
        celsius = self.stresses.temperature - ZERO_CELSIUS
        plots = [self.plot("Temperature in service", Axis("Temperature", "°C"), ("", celsius))]
        if rates:
            used = [(label, 100 * self.stresses.accumulate(rate)) for label, rate in rates]
            plots.append(self.plot("Life used during the history", Axis("Life used", "%"), *used))
        return plots


def seasons_warning(history: History) -> Iterator[str]:
    if history.span < _NEARLY_A_YEAR:
        yield (
            f"The history spans only {span_text(history.span)}, so a life that repeats it "
            "misses the seasons."
        )


def budget_warnings(budget: Budget) -> Iterator[str]:
    if budget.consumed.value >= 1:
        yield "By this model the life is used up."
    if max(budget.life.value, budget.remaining.value) > LONGEST_CREDIBLE_LIFE:
        yield (
            "A life of over a century says only that this kind of ageing is not the limit. "
            "Water, corrosion or the accessories are likely to end it first."
        )


def voltage_to_earth(history: History, rated: float | None, between: Between | None) -> Array:
    """A logged voltage. Unless it is stated, the rating shows whether it is between phases."""
    assert history.voltage is not None
    live = history.voltage[history.voltage > 0]
    if between is None and rated and live.size:
        ratio = float(np.median(live)) / rated
        between = "earth" if 0.8 < ratio < 1.2 else "phases" if 1.45 < ratio < 2 else None
    if between is None:
        raise InputError(
            f"{history.log.source}: its voltage could be to earth or between phases. "
            "Say which with --logged-voltage earth or --logged-voltage phases."
        )
    return history.voltage / (math.sqrt(3) if between == "phases" else 1.0)
