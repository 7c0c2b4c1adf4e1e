"""Life lines, the probability plot at the reference, and the profile likelihoods."""

import math
from collections.abc import Iterator, Mapping

import numpy as np

from analysis.estimate import Array
from analysis.life_stress.cross_checks import equivalent_times
from analysis.life_stress.draws import life_model
from analysis.life_stress.fit import Fit
from analysis.life_stress.inference import Inference
from analysis.life_stress.laws import POWER, Condition
from analysis.life_stress.model import LifeModel, exponential
from instruments.units import ZERO_CELSIUS, format_number
from labdaq.plots import Axis, Layer, Plot, Rule, Series
from labdaq.probability_paper import Trace, probability_paper
from labdaq.readers.life.stressed import StressedSpecimens
from labdaq.result import Value
from labdaq.studies.fit_life_stress.wording import central_life, condition_text

_POINTS = 40
_MOST_LINES = 4


def life_lines(
    fit: Fit, fitted: LifeModel, data: StressedSpecimens, service: Condition, fraction: float
) -> Plot:
    """Each specimen stands at its last stress, with the time that would do its harm there."""
    model, specimens = fit.model, fit.specimens
    stress, kelvin = specimens.final
    equivalent = equivalent_times(fit)
    slower = fit.parameters[0] - model.log_rate(fit.parameters[None], stress, kelvin)[0]
    times = exponential(
        np.log(np.where(equivalent.right, equivalent.low, equivalent.high)) + slower
    )
    along_stress = model.law.uses_stress
    position = stress if along_stress else kelvin - ZERO_CELSIUS
    marked = service.stress if along_stress else service.temperature - ZERO_CELSIUS
    grid = _grid(fit, service)
    levels = _temperatures(fit)
    group = np.abs(np.nan_to_num(kelvin[:, None] - levels)).argmin(axis=1)
    layers: list[Layer] = []
    points: list[Series] = []
    extent = [times[np.isfinite(times)]]
    several = len(levels) > 1
    for colour, level in enumerate(levels):
        at = (grid, level) if along_stress else (math.nan, grid + ZERO_CELSIUS)
        name = f"{level - ZERO_CELSIUS:.4g} °C" if several else central_life(fit)
        life, low, high = _band(fitted, *at, None)
        layers.append(Series(grid, life, name, "line", colour, low, high))
        early, *ends = _band(fitted, *at, fraction)
        label = f"{100 * fraction:g} % failed"
        if several:
            layers.append(
                Series(grid, early, label * (colour == len(levels) - 1), "dashed", colour)
            )
        else:
            layers.append(Series(grid, early, label, "dashed", 1, *ends))
        extent += [life, early]
        for rows, style, label in (
            (~equivalent.right, "points", "failures, as steady lives"),
            (equivalent.right, "open points", "survivors"),
        ):
            if (shown := rows & (group == colour) & np.isfinite(times)).any():
                points.append(Series(position[shown], times[shown], label, style, colour))
    layers += points
    if not math.isnan(marked):
        layers.append(Rule("x", marked, "service"))
    shown_lives = np.clip(np.concatenate(extent), 1e-100, 1e100)
    limits = float(shown_lives.min() / 30), float(shown_lives.max() * 30)
    x = Axis("Temperature", "°C")
    if along_stress:
        x = Axis("Stress", data.stress_unit, "log" if POWER in model.law.effects else "linear")
    return Plot("Life lines", x, Axis("Life", data.time_unit, "log", limits=limits), layers)


def probability_plot(fit: Fit, data: StressedSpecimens, confidence: float) -> Plot:
    """Another n would move the points too, so the band is that of the scatter alone."""
    fitted = life_model(Inference(fit.with_coefficients_fixed(), confidence))

    def line(fractions: Array) -> tuple[Array, ...]:
        draws = fitted.parameters
        logs = draws[:, -1:] * fit.model.family.quantile(fractions) - draws[:, :1]
        return tuple(map(exponential, fitted.band(logs)))

    given = ", ".join(f"{n} = {format_number(fit.value(n), 3)}" for n in fit.model.law.names)
    title = (
        f"Failures moved to {condition_text(fit.model.reference, data)}, taking {given} as exact"
    )
    trace = Trace("equivalent times", equivalent_times(fit), line)
    return probability_paper(title, "Equivalent time", data.time_unit, [trace], fit.model.family)


def profile_plots(inference: Inference, values: Mapping[str, Value]) -> Iterator[Plot]:
    fit = inference.fit
    for name in fit.model.law.names:
        value = values[name]
        if value.low is None or value.high is None:
            continue
        x, likelihood = inference.profile(fit.targets[name])
        layers: list[Layer] = [Series(x, likelihood, "highest log-likelihood")]
        drop = fit.log_likelihood - inference.normal_root**2 / 2
        layers.append(Rule("y", drop, "textbook limit"))
        layers += [
            Rule("x", end, format_number(end))
            for end in (value.low, value.high)
            if 0 < abs(end) < math.inf
        ]
        yield Plot(
            f"Profile likelihood of {name}", Axis(name, value.unit), Axis("Log-likelihood"), layers
        )


def _band(
    fitted: LifeModel, stress: Array | float, kelvin: Array | float, fraction: float | None
) -> tuple[Array, ...]:
    logs = fitted.model.log_life(fitted.parameters, stress, kelvin, fraction)
    return tuple(map(exponential, fitted.band(logs)))


def _grid(fit: Fit, service: Condition) -> Array:
    """Across what was tested, and out to the service condition."""
    if fit.model.law.uses_stress:
        ends = [*(fit.specimens.stress_range or ()), service.stress]
        return np.geomspace(np.nanmin(ends) / 1.1, np.nanmax(ends) * 1.1, _POINTS)
    ends = [*(fit.specimens.temperature_range or ()), service.temperature]
    return np.linspace(np.nanmin(ends) - 5, np.nanmax(ends) + 5, _POINTS) - ZERO_CELSIUS


def _temperatures(fit: Fit) -> Array:
    """Those that get a line of their own."""
    if not (fit.model.law.uses_stress and fit.model.law.uses_temperature):
        return np.array([math.nan])
    levels = np.unique(fit.specimens.final[1].round(2))
    return levels if len(levels) <= _MOST_LINES else np.linspace(levels[0], levels[-1], 3)
