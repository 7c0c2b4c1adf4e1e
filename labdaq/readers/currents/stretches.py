"""Splits one column of currents at its switchings, by whatever the table shows of them."""

import re
from dataclasses import replace
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from analysis.debye.curves import Phase, polarity
from analysis.debye.switching import jumps
from analysis.estimate import Array
from experiments.currents.curves import PHASES
from instruments.errors import InputError
from labdaq.readers.blocks import counted
from labdaq.readers.currents.measurement import Stretch
from labdaq.readers.currents.options import CurrentOptions
from labdaq.readers.reading import Reading

Rows = NDArray[np.intp]
_SPELLINGS = {
    "waiting": re.compile(r"pre.*|warm.*|idle|wait.*|zero.*"),
    "depolarization": re.compile(r"de-?p.*|dis-?ch.*|resor.*|short.*|off|dp?"),
    "polarization": re.compile(r"pol.*|charg.*|absor.*|on|p"),
}
_SHORTEST = 5


def split(
    reading: Reading, rows: Rows, unsound: NDArray[np.bool_], options: CurrentOptions
) -> tuple[list[Stretch], list[str]]:
    """The stretches in order, and the doubts about how they were told apart."""
    time = reading.numbers("time")
    current = np.where(unsound, np.nan, reading.numbers("current"))
    if len(rows) > 1 and np.mean(np.diff(time[rows]) < 0) > 0.8:
        rows = rows[::-1]
    labels = _labels(reading)
    if labels is None:
        return _unlabelled(time[rows], current[rows], reading, options)
    if "phase_time" in reading:
        time = reading.numbers("phase_time")
    stretches, doubts = [], []
    for part in _runs_of(labels, rows):
        label = labels[part[0]]
        if label in ("polarization", "depolarization"):
            phase: Phase = label
            stretches += [replace(s, phase=phase) for s in _by_clock(time[part], current[part])]
        elif label != "waiting":
            stretches += _by_clock(time[part], current[part])
    if waiting := int(np.sum(labels[rows] == "waiting")):
        doubts.append(f"{reading.path}: left out {counted(waiting, 'row')} from before a charge.")
    return stretches, doubts


def _labels(reading: Reading) -> NDArray[np.str_] | None:
    """Each row's phase, from the phase column or else from the voltage going on and off."""
    if "phase" in reading and (written := reading.text("phase") != "").any():
        # A label that is written once holds until the next.
        source = np.maximum.accumulate(np.where(written, np.arange(len(reading)), written.argmax()))
        words, where = np.unique(
            np.strings.lower(reading.text("phase")[source]), return_inverse=True
        )
        return np.array([_meaning(word, words, reading) for word in words.tolist()])[where]
    if "voltage" not in reading or np.isnan(volts := np.abs(reading.numbers("voltage"))).any():
        return None
    on = volts > volts.max() / 2
    if on.all() or volts.max() < 0.5 or np.mean(on[1:] != on[:-1]) > 1 / _SHORTEST:
        return None
    return np.where(on, "polarization", np.where(on.cumsum() > 0, "depolarization", "waiting"))


def _meaning(word: str, words: NDArray[np.str_], reading: Reading) -> str:
    """Two numbers tell the phases apart without saying which is which, so they stay as they are."""
    if "phase_time" in reading and word in ("0", "1", "2"):
        word = PHASES[int(word)]
    for meaning, spelling in _SPELLINGS.items():
        if spelling.fullmatch(word):
            return meaning
    if len(words) <= 2 and word.lstrip("+-").isdigit():
        return word
    row = np.argmax(np.strings.lower(reading.text("phase")) == word)
    raise InputError(
        f'{reading.where(row)}: "{reading.text("phase")[row]}" is not a phase of the test. Write '
        "polarization or depolarization, or pass --column phase=none to ignore the column."
    )


def _runs_of(labels: NDArray[np.str_], rows: Rows) -> list[Rows]:
    """Rows with one label in a row; or, where the phases are interleaved, all of each."""
    changes = np.flatnonzero(labels[rows][1:] != labels[rows][:-1]) + 1
    if len(changes) <= max(2, len(rows) // _SHORTEST):
        return np.split(rows, changes)
    kinds = sorted(set(labels[rows].tolist()), key=lambda label: (label == "depolarization", label))
    return [rows[labels[rows] == kind] for kind in kinds]


def _by_clock(time: Array, current: Array) -> list[Stretch]:
    """Split where the clock starts again. Rows that are merely out of order are sorted."""
    placed = ~np.isnan(time)
    time, current = time[placed], current[placed]
    elapsed = time - time.min(initial=np.inf)
    restarts = np.flatnonzero(elapsed[1:] < 0.2 * elapsed[:-1]) + 1
    # One stray time is no restart: the clock stays low after it, and stood high before it.
    lasting = [
        at
        for at in restarts.tolist()
        if _SHORTEST <= at <= len(time) - _SHORTEST
        and time[at : at + 3].max() < time[at - 3 : at].min()
    ]
    shuffled = np.count_nonzero(np.diff(time) < 0) > len(time) / _SHORTEST
    parts = np.split(np.arange(len(time)), [] if shuffled else lasting)
    ordered = (part[np.argsort(time[part], kind="stable")] for part in parts if len(part))
    return [Stretch(time[part], current[part]) for part in ordered]


def _unlabelled(
    time: Array, current: Array, reading: Reading, options: CurrentOptions
) -> tuple[list[Stretch], list[str]]:
    whole = _by_clock(time, current)
    stretches = whole if len(whole) > 1 else _by_jumps(whole[0])
    signs = [polarity(stretch.current[~np.isnan(stretch.current)]) for stretch in stretches]
    if all(before != after for before, after in pairwise(signs)):
        return stretches, []
    if len(whole) == 1 and options.phase in ("polarization", "depolarization"):
        return whole, []
    sign = "the clock starts again" if len(whole) > 1 else "the current jumps"
    return stretches, [
        f"{reading.path}: {sign} after {stretches[0].time[-1]:g} s, but the current keeps its "
        "sign. That is taken for the switch from polarization to depolarization. If it is not, add "
        "a column named phase or specimen."
    ]


def _by_jumps(stretch: Stretch) -> list[Stretch]:
    """A few readings between two jumps are the switching itself, and are not used."""
    sound = np.flatnonzero(~np.isnan(stretch.current))
    brief = max(_SHORTEST, min(20, len(sound) // 50))
    current, starts, last = stretch.current.copy(), [0], 0
    for jump in sound[jumps(stretch.time[sound], stretch.current[sound])].tolist():
        if jump - last < brief:
            current[starts[-1] : jump] = np.nan
        elif len(current) - jump >= brief:
            starts.append(jump)
        last = jump
    spans = pairwise([*starts, len(current)])
    return [Stretch(stretch.time[a:b], current[a:b]) for a, b in spans]
