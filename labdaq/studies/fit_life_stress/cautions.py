"""Reasons to doubt a fit, and the notes on how it was made."""

import math
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from analysis.life_stress.calibration import MOST_FAILURES
from analysis.life_stress.comparison import Rival
from analysis.life_stress.fit import Fit
from analysis.life_stress.inference import Inference
from analysis.life_stress.laws import Condition
from instruments.units import ZERO_CELSIUS, format_number
from labdaq.readers.life.saved_model import SavedModel
from labdaq.readers.life.stressed import StressedSpecimens
from labdaq.result import Value
from labdaq.studies.fit_life_stress.questions import central_life, condition_text

_LOOSE = 3.0
"""The ratio of an interval's ends past which a coefficient is of little use for predicting."""
_CLEARLY_BETTER = 4.0


def doubts(
    inference: Inference,
    values: Mapping[str, Value],
    data: StressedSpecimens,
    rivals: Sequence[Rival],
) -> list[str]:
    """Those that go with the model wherever it is used."""
    fit = inference.fit
    found = [*_coefficients(inference, values), *_unmodelled(fit, data)]
    best = rivals[0].fit
    if fit.aic - best.aic > _CLEARLY_BETTER:
        found.append(
            f"The data favour {model_name(best)}, whose AIC is lower by {fit.aic - best.aic:.1f}."
        )
    if not inference.calibrated and fit.specimens.lives.failures < 30:
        found.append(
            f"The intervals are not calibrated, and with {fit.specimens.lives.failures} failures "
            "they hold less often than they claim."
        )
    if "K" in values and (values["K"].value == 0 or math.isinf(values["K"].value)):
        found.append("In these units K is beyond the range of the computer's numbers. Use ln_K.")
    return found


def extrapolations(saved: SavedModel, service: Condition, values: Mapping[str, Value]) -> list[str]:
    highest = {name: values[name].value for name in values if name.startswith("highest_")}
    found = saved.extrapolation(
        [service.stress, highest.get("highest_stress", math.nan)],
        [service.temperature, highest.get("highest_temperature", math.nan) + ZERO_CELSIUS],
    )
    if "service_life" in values and values["service_life"].value > 2 * saved.longest_time:
        factor = format_number(values["service_life"].value / saved.longest_time, 2)
        found.append(f"The predicted service life is {factor} times as long as the longest test.")
    found += [
        f"{name} is not determined: by these data the wanted life may be out of reach at any "
        "value, or reached at every one."
        for name, value in highest.items()
        if math.isnan(value)
    ]
    return found


def method_notes(inference: Inference, data: StressedSpecimens) -> list[str]:
    fit, level = inference.fit, f"{100 * inference.confidence:g} %"
    units = [
        f"{quantity} in {unit or 'the unit of the file'}"
        for quantity, unit in (("stress S", data.stress_unit), ("time", data.time_unit))
        if quantity == "time" or fit.model.law.uses_stress
    ]
    peak_to_peak = " (kV peak-to-peak)" if data.stress_unit == "kVpp" else ""
    units[0] += peak_to_peak
    if inference.calibrated:
        kind = f"calibrated by {inference.simulations} simulated repeats of the test at each end"
    elif fit.specimens.lives.failures > MOST_FAILURES:
        kind = f"which with over {MOST_FAILURES} failures need no calibration"
    else:
        kind = "not calibrated"
    return [
        f"Maximum likelihood under cumulative exposure, with {fit.model.law.equation}, where L is "
        f"the {central_life(fit)}; {' and '.join(units)}. "
        f"The reference is {condition_text(fit.model.reference, data)}.",
        f"Intervals are two-sided {level} profile-likelihood intervals, {kind}. The percentile "
        "lives and the bands come from parameter draws that follow the same profile.",
        *data.notes,
    ]


def model_name(fit: Fit) -> str:
    fixed = "".join(f", {name} = {value:g}" for name, value in fit.fixed.items())
    return f"{fit.model.law.name}, {fit.model.distribution}{fixed}"


def _coefficients(inference: Inference, values: Mapping[str, Value]) -> Iterator[str]:
    remedy = "`labdaq plan` finds a test that tells more."
    for effect in inference.fit.model.law.effects:
        name, value = effect.name, values[effect.name]
        if value.low is None or value.high is None:
            continue
        if math.isnan(value.value):
            yield (
                f"{name} is not determined: {inference.flatness(name)}. Nothing that depends on it "
                f"is known either. Give exact failure times, or pass --fix {name}=VALUE."
            )
        elif effect.limits[0] < 0:
            continue
        elif value.high == math.inf:
            yield f"{name} is not determined from above: it is over {value.low:.3g}. {remedy}"
        elif value.low < 1e-9 * value.high:
            yield (
                f"{name} is not determined from below: its interval reaches 0, so these data do "
                f"not show that life depends on {'temperature' if name == 'B' else 'stress'}."
            )
        elif value.high > _LOOSE * value.low:
            yield (
                f"{name} is poorly determined, from {value.low:.3g} to {value.high:.3g}, so a life "
                f"outside the tested range is very uncertain. {remedy if name != 'B' else ''}"
            ).strip()


def _unmodelled(fit: Fit, data: StressedSpecimens) -> Iterator[str]:
    law, specimens = fit.model.law, fit.specimens
    for varies, in_law, quantity in (
        (specimens.temperature_varies, law.uses_temperature, "temperature"),
        (specimens.stress_varies, law.uses_stress, "stress"),
    ):
        if varies and not in_law:
            yield (
                f"The {quantity} varies, but the {law.name} law has no term for it. "
                "Pass --law ipl-arrhenius for both."
            )
    thickness = data.thickness[~np.isnan(data.thickness)]
    if thickness.size and np.ptp(thickness) > 0.05 * thickness.min() and "/" not in data.stress_unit:
        yield (
            "The specimens differ in thickness, so one voltage is not one stress. "
            "Pass --field to fit the field."
        )
    if any(plan.change.max() > 0.5 for plan in set(specimens.plans)) and any(
        plan.stepped for plan in set(specimens.plans)
    ):
        yield (
            "Ramps and held stresses are fitted as one. That takes breakdown within minutes to "
            "have the mechanism of slow ageing: compare the fit without the ramps."
        )
