"""Polarization and depolarization currents, from runs and from anyone's tables."""

from collections.abc import Iterator
from pathlib import Path

from experiments.record.folder import run_folders
from experiments.record.stored import is_run
from instruments.errors import InputError
from labdaq.readers.currents.measurement import Measurement
from labdaq.readers.currents.options import CurrentOptions
from labdaq.readers.currents.pairing import measurements_of
from labdaq.readers.currents.runs import read_run
from labdaq.readers.currents.tables import read_logs


def read_measurements(options: CurrentOptions) -> list[Measurement]:
    """One measurement for each specimen in `options.files`."""
    paths = list(_expanded(options.files))
    for index, path in enumerate(paths):
        if path.resolve() in (earlier.resolve() for earlier in paths[:index]):
            raise InputError(f"{path} is given twice, and would count as two specimens. Drop one.")
    runs = [read_run(path, options) for path in paths if is_run(path)]
    logs = [log for path in paths if not is_run(path) for log in read_logs(path, options)]
    return [*runs, *measurements_of(logs, options)]


def _expanded(paths: tuple[Path, ...]) -> Iterator[Path]:
    """A queue's folder stands for the runs in it."""
    for path in paths:
        if path.is_dir() and not is_run(path):
            yield from (folder.path for folder in run_folders(path))
        else:
            yield path
