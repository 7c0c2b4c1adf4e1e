"""The columns that say what a sample is, and how it was aged."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from experiments.record.stored import is_run
from labdaq.readers.reading import Reading
from labdaq.readers.roles import Role

OVEN_NAMES = ("ageing temperature", "aging temperature", "oven temperature", "oven")
TIME_NAMES = ("ageing time", "aging time", "ageing", "aging", "age", "hours", "days")
# The role bears the long name, which so wins over a column for the measuring temperature.
OVEN = Role(
    "ageing_temperature",
    (*OVEN_NAMES, "temperature", "temp", "theta", "T"),
    unit="K",
    assume="°C",
    position=0,
)
AGEING_TIME = Role("time", (*TIME_NAMES, "duration", "tau", "t"), unit="s", assume="h", position=1)
SPECIMEN = Role("specimen", ("sample", "cell", "name", "id"), kind="text", required=False)


def texts(reading: Reading, role: str) -> list[str]:
    """An optional column of text, which is empty where the table lacks it."""
    return reading.text(role).tolist() if role in reading else [""] * len(reading)


def numbers(reading: Reading, role: str) -> list[float]:
    """An optional column of numbers, which is NaN where the table lacks it."""
    return (reading.numbers(role) if role in reading else np.full(len(reading), np.nan)).tolist()


def runs_under(folder: Path) -> list[Path]:
    """The runs at any depth of a folder: each as its own folder, or as a lone HDF5 file."""
    records = (path for pattern in ("*.h5", "run.journal") for path in folder.rglob(pattern))
    return sorted({p.parent if p.stem == "run" else p for p in records if is_run(p)})


def assumed_hours(reading: Reading, role: str) -> Iterator[str]:
    if role in reading and not reading.stated_unit(role):
        yield (
            f"{reading.path}: {reading.heading(role)} has no unit, and is taken to be in hours. "
            f'--column "{role}=[days]" says otherwise.'
        )
