"""The types of the ageing models' options, and their values as a result shows them."""

import re
from typing import Annotated

import numpy as np
from pydantic import AfterValidator, BeforeValidator, Field

from analysis.estimate import Estimate
from instruments.declared import Declared
from instruments.errors import InputError
from instruments.quantities import Lifetime, Temperature, Unit
from instruments.units import YEAR, ZERO_CELSIUS, parse_quantity
from labdaq.readers.reading import Reading
from labdaq.result import Value

HOUR = 3600.0
FARADAY = 96485.33212


def _molar_to_electronvolts(given: object) -> object:
    if isinstance(given, str) and "mol" in given:
        return f"{parse_quantity(given, 'J/mol') / FARADAY} eV"
    return given


def _without_rms(given: object) -> object:
    return re.sub(r"(?<=V)\s*rms", "", given) if isinstance(given, str) else given


def _physical(kelvin: float) -> float:
    if kelvin <= 0:
        raise ValueError("that is at or below absolute zero, -273.15 °C. Check its sign and unit")
    if not 173.15 <= kelvin <= 773.15:
        raise ValueError("no ageing model holds there. Give a value from -100 °C to 500 °C")
    return kelvin


ActivationEnergy = Annotated[
    float,
    Field(gt=0, le=10),
    Unit("eV", "1.27 eV", shown="eV"),
    BeforeValidator(_molar_to_electronvolts),
]
"""In electronvolts, and also taken in kJ/mol."""
RmsVoltage = Annotated[
    float, Field(gt=0, le=1e7), Unit("V", "64 kV", shown="kV"), BeforeValidator(_without_rms)
]
RmsField = Annotated[
    float,
    Field(gt=0, le=1e10),
    Unit("V/m", "5.85 kV/mm", shown="kV/mm"),
    BeforeValidator(_without_rms),
]
ServiceTemperature = Annotated[Temperature, AfterValidator(_physical)]
Years = Annotated[Lifetime, Field(le=1000 * YEAR)]


def flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def given(options: Declared, *names: str) -> list[str]:
    """The flags of those options that have a value."""
    return [flag(name) for name in names if getattr(options, name) not in (None, ())]


def at_most_one(options: Declared, *names: str) -> None:
    if len(flags := given(options, *names)) > 1:
        listed = " and ".join(flags).replace("--files", "FILE")
        raise ValueError(f"{listed} exclude each other. Keep one")


def together(options: Declared, *names: str) -> None:
    flags = given(options, *names)
    if absent := [flag(name) for name in names if flags and flag(name) not in flags]:
        raise ValueError(f"{flags[0]} needs {' and '.join(absent)}. Add what is missing")


def require_positive(reading: Reading, *roles: str, or_zero: tuple[str, ...] = ()) -> None:
    """Refuse the first cell that is not above zero. Empty cells pass."""
    for role in (role for role in (*roles, *or_zero) if role in reading):
        values = reading.numbers(role)
        wrong = (values < 0 if role in or_zero else values <= 0) | np.isinf(values)
        if wrong.any():
            least = "zero or more" if role in or_zero else "above zero"
            least = "above absolute zero" if reading.unit(role) == "K" else least
            raise InputError(
                f"{reading.where(wrong.argmax())}: the {role.replace('_', ' ')} must be finite "
                f"and {least}. Correct it, or delete the row."
            )


def shown(estimate: Estimate, unit: str, label: str, bounded: bool = True) -> Value:
    """An estimate in seconds or kelvin as years or °C. Mere constants give it no interval."""
    ends = [estimate.value, estimate.low, estimate.high]
    if unit == "years":
        ends = [end / YEAR for end in ends]
    elif unit == "°C":
        ends = [end - ZERO_CELSIUS for end in ends]
    return Value.of(Estimate(*ends), unit, label) if bounded else Value(ends[0], unit, label)
