"""Reads the recordings, puts each in its group, and applies the options that alter pulses."""

import dataclasses
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from fnmatch import fnmatchcase
from pathlib import Path

import numpy as np

from instruments.errors import InputError
from instruments.units import format_quantity
from labdaq import progress
from labdaq.readers import discharge_exports as exports
from labdaq.readers.discharges import DischargeFile, Recording, read_pulse_list
from labdaq.readers.tables import columns_table
from labdaq.result import Table
from labdaq.studies.pd.options import PdOptions

MAX_RECORDINGS = 2000
_SUFFIXES = (
    *exports.PULSE_SUFFIXES,
    ".xml",
    ".csv",
    ".tsv",
    ".txt",
    ".xlsx",
    ".xls",
    ".mat",
    ".lvm",
)


@dataclass(frozen=True)
class Gathered:
    recordings: list[Recording]
    warnings: list[str]
    columns: Table


def gather(options: PdOptions) -> Gathered:
    paths = list({path.resolve(): path for path in _paths(options)}.values())
    if not paths:
        raise InputError(
            f"{options.files[0]}: no pulses here. Give a pulse list, .PD or .xml file."
        )
    files = {path: _read(path, options) for path in progress.track(paths, "Reading")}
    by_folder = len({path.resolve().parent for path in paths}) > 1
    recordings = [
        _grouped(recording, path.resolve().parent.name if by_folder else "", options)
        for path, file in files.items()
        for recording in file.recordings
    ]
    _check(recordings, options)
    warnings = [warning for file in files.values() for warning in file.warnings]
    warnings += _cautions(recordings, options)
    recordings = [_adjusted(recording, options) for recording in _named_apart(recordings)]
    return Gathered(recordings, warnings, _columns(list(files.values())))


def _paths(options: PdOptions) -> Iterator[Path]:
    for given in options.files:
        if given.is_dir():
            found = (path for path in sorted(given.rglob("*")) if path.name[0] not in ".~")
            yield from (path for path in found if path.suffix.lower() in _SUFFIXES)
        elif given.suffix.lower() not in exports.COMPANION_SUFFIXES:
            yield given


def _read(path: Path, options: PdOptions) -> DischargeFile:
    if path.suffix.lower() in exports.PULSE_SUFFIXES:
        return exports.read_mpd(path, "C" if options.magnitude == "charge" else "V")
    if path.suffix.lower() == ".xml":
        return exports.read_binned_pattern(path, options.conventions)
    return read_pulse_list(path, options)


def _grouped(recording: Recording, folder: str, options: PdOptions) -> Recording:
    if not options.group:
        return dataclasses.replace(recording, group=recording.group or folder)
    name = recording.name.casefold()
    groups = [g for g, pattern in options.group.items() if fnmatchcase(name, pattern.casefold())]
    if len(groups) != 1:
        raise InputError(
            f'--group: the recording "{recording.name}" matches {len(groups)} of the patterns. '
            "Each must match exactly one."
        )
    return dataclasses.replace(recording, group=groups[0])


def _check(recordings: list[Recording], options: PdOptions) -> None:
    if len(recordings) > MAX_RECORDINGS:
        raise InputError(
            f"{options.files[0]}: more than {MAX_RECORDINGS} recordings, which is the limit. If the "
            "specimen or temperature changes from pulse to pulse, pass --column specimen=none "
            "or --column temperature=none."
        )
    scales = {recording.unit or "an instrument's own scale": recording for recording in recordings}
    if len(scales) > 1:
        listed = " and ".join(f'"{one.name}" is in {unit}' for unit, one in scales.items())
        raise InputError(f"{listed}, so they cannot be compared. Analyse them separately.")
    if options.threshold and recordings[0].unit != "C":
        raise InputError("--threshold: these pulses are not in coulombs. Leave it out.")


def _cautions(recordings: list[Recording], options: PdOptions) -> Iterator[str]:
    if options.frequency and any(r.phase is None and r.time is not None for r in recordings):
        yield (
            "Phases come from the times and --frequency. They hold only if time 0 is a rising "
            "zero of the voltage (see --phase-shift) and the frequency does not drift."
        )
    if unknown := sum(int(np.isnan(r.phase).sum()) for r in recordings if r.phase is not None):
        yield f"{unknown} pulses have no phase, and are in no pattern or half-cycle."
    if options.threshold:
        small = sum(int((np.abs(r.magnitude) < options.threshold).sum()) for r in recordings)
        yield f"Left out {small} pulses below {format_quantity(options.threshold, 'C')}."


def _named_apart(recordings: list[Recording]) -> Iterator[Recording]:
    seen: Counter[tuple[str, str]] = Counter()
    for recording in recordings:
        seen[recording.group, recording.name] += 1
        count = seen[recording.group, recording.name]
        yield dataclasses.replace(recording, name=recording.name + f" ({count})" * (count > 1))


def _adjusted(recording: Recording, options: PdOptions) -> Recording:
    time, phase = recording.time, recording.phase
    if phase is None and time is not None and options.frequency:
        phase = time * options.frequency
    kept = np.abs(recording.magnitude) >= (options.threshold or 0)
    return dataclasses.replace(
        recording,
        magnitude=recording.magnitude[kept],
        time=None if time is None else time[kept],
        phase=None if phase is None else (phase[kept] + options.phase_shift / 360) % 1,
        span=_span(recording, options.duration),
    )


def _span(recording: Recording, duration: float | None) -> tuple[float, float] | None:
    """Found before any threshold, since noise pulses too show that the instrument was recording."""
    time, span = recording.time, recording.span
    if recording.counts is not None:
        return None
    seen = float(np.ptp(time)) if time is not None and len(time) else 0.0
    first = float(time[0]) if time is not None and len(time) else 0.0
    if duration:
        if seen > duration * 1.001:
            raise InputError(
                f'--duration: the pulses of "{recording.name}" span {seen:.6g} s, which is longer. '
                "Correct it, or leave it out."
            )
        start = first - (duration - seen) / 2 if first + seen > duration else 0.0
        return start, start + duration
    if span or not seen:
        return span
    # n pulses have n - 1 gaps between them, so half a gap is added at each end.
    margin = seen / (len(recording.magnitude) - 1) / 2
    return first - margin, first + seen + margin


def _columns(files: list[DischargeFile]) -> Table:
    table = columns_table(file.reading for file in files if file.reading)
    fields = [row for file in files for row in file.fields]
    columns = enumerate(table.columns.items())
    joined = {name: [*cells, *(row[i] for row in fields)] for i, (name, cells) in columns}
    return dataclasses.replace(table, columns=joined)
