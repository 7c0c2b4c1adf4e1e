"""Cleans a log by the user's options, and accounts for every row."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np

from analysis.cables.iec60287 import HOTTEST
from analysis.estimate import Array
from analysis.history.anomalies import Anomalies, forest_anomalies, robust_anomalies
from analysis.history.cleaning import Cleaning, Fate, Rules, clean, wild_limit
from analysis.history.timeline import is_dense, is_logged, stretches
from instruments.errors import InputError
from instruments.units import format_number
from labdaq.readers.histories.cable_file import COLDEST
from labdaq.readers.histories.loads import Load, LoadScale
from labdaq.readers.histories.log import Log, span_text
from labdaq.readers.histories.options import LogOptions
from labdaq.result import Table

HIGHEST_CREDIBLE_LOAD = 2.0
LEAST_TEMPERATURE_JUMP = 5.0
LEAST_RELATIVE_JUMP = 0.2
FROZEN_AFTER = 86400.0
_LOAD_LIMITS = ("min_load", "max_load", "max_reverse")


@dataclass(frozen=True)
class Screening:
    log: Log
    rules: Rules
    cleaning: Cleaning
    cautions: tuple[str, ...]

    @property
    def rows_read(self) -> int:
        return self.log.elapsed.size + self.log.untimed

    def reason(self, fate: Fate) -> str:
        rules = self.rules
        above = f"above {self._text(rules.highest)}" if rules.highest < np.inf else "above a limit"
        if rules.highest_reversed < rules.highest:
            above += f", or reversed and above {self._text(rules.highest_reversed)}"
        return {
            Fate.KEPT: "kept",
            Fate.EMPTY: "no reading",
            Fate.REPEATED: "the row before, repeated",
            Fate.ABOVE_LIMIT: above,
            Fate.STUCK_ZERO: "stuck at zero",
            Fate.BELOW_LIMIT: f"below {self._text(rules.lowest)}",
            Fate.SPIKE: "spike",
        }[fate]

    def counts(self) -> dict[str, int]:
        """The rows by what became of them. They add up to the rows read."""
        counts = {self.reason(fate): self.cleaning.count(fate) for fate in Fate}
        counts["no time"] = self.log.untimed
        return {reason: count for reason, count in counts.items() if count}

    def table(self) -> Table:
        counts = self.counts()
        return Table("What became of each row", {"fate": list(counts), "rows": [*counts.values()]})

    def removals(self) -> str:
        return "; ".join(f"{n} {reason}" for reason, n in self.counts().items() if reason != "kept")

    def warnings(self) -> Iterator[str]:
        yield from self.cautions
        cleaning, source = self.cleaning, self.log.source
        if removed := self.rows_read - cleaning.count(Fate.KEPT):
            yield f"{source}: {removed} of {self.rows_read} rows were removed: {self.removals()}."
        if self.rules.remove_zeros and cleaning.zeros.any():
            starts, ends = stretches(cleaning.zeros)
            longest = (ends - starts).argmax()
            yield (
                f"{self.log.where(starts[longest])}: {(ends - starts)[longest]} zeros in a row, "
                "and any shorter runs, are taken for a stuck logger. "
                "If the cable was really idle, pass --zeros keep."
            )
        if not self.rules.remove_spikes and cleaning.spikes.any():
            yield (
                f"{self.log.where(cleaning.spikes.argmax())}: what looks like a logger's spike is "
                f"kept ({cleaning.spikes.sum()} in all). Pass --spikes remove to leave them out."
            )
        yield from self._frozen()

    def _frozen(self) -> Iterator[str]:
        """A logger that has lost its sensor may repeat its last value instead of writing zeros."""
        log = self.log
        same = (log.readings[1:] == log.readings[:-1]) & (log.readings[1:] != 0)
        starts, ends = stretches(same)
        if not starts.size or same.mean() > 0.5 or not is_dense(log.elapsed):
            return
        lasting = log.elapsed[ends] - log.elapsed[starts]
        if lasting.max() >= FROZEN_AFTER:
            yield (
                f"{log.where(starts[lasting.argmax()])}: the reading does not "
                f"change for {span_text(lasting.max())}. It is kept; check that the logger worked."
            )

    def _text(self, limit: float) -> str:
        shown, unit = self.log.shown(self.log.subject, np.array(limit))
        return f"{format_number(float(shown))} {unit}".strip()


def screen(log: Log, options: LogOptions, scale: LoadScale) -> Screening:
    cautions: list[str] = []
    logged = is_logged(log.elapsed)
    if log.subject == "load":
        limits = _load_limits(log, options, scale, logged, cautions.append)
    elif log.subject == "temperature":
        limits = (
            COLDEST if logged else 0,
            options.max_temperature or (HOTTEST if logged else np.inf),
            np.inf,
        )
    else:
        limits = (0, np.inf, np.inf)
    cautions += _unused_limits(log, options)
    rules = Rules(
        *limits,
        remove_zeros=logged and log.subject == "load" and options.zeros == "remove",
        remove_spikes=options.spikes == "remove"
        or (options.spikes is None and log.subject == "load" and is_dense(log.elapsed)),
        find_anomalies=partial(_anomalies, log.subject, options)
        if logged and options.anomalies != "none"
        else None,
    )
    return Screening(log, rules, clean(log.elapsed, log.readings, rules), tuple(cautions))


def least_jump(role: str, values: Array) -> float:
    """A smaller change is no anomaly, however quiet the rest of the log is."""
    if role in ("temperature", "soil"):
        return LEAST_TEMPERATURE_JUMP
    return LEAST_RELATIVE_JUMP * float(np.median(np.abs(values)))


def _anomalies(role: str, options: LogOptions, values: Array) -> Anomalies:
    jump = least_jump(role, values)
    if options.anomalies == "forest":
        return forest_anomalies(values, options.spike_length, jump, options.anomaly_share)
    return robust_anomalies(values, options.spike_length, jump)


def _unused_limits(log: Log, options: LogOptions) -> Iterator[str]:
    for name in (*_LOAD_LIMITS, "max_temperature"):
        role = "load" if name in _LOAD_LIMITS else "temperature"
        if getattr(options, name) is not None and role != log.subject:
            yield f"{_flag(name)} is not used: {log.source} is read as a log of {log.subject}."


def _load_limits(
    log: Log, options: LogOptions, scale: LoadScale, logged: bool, caution: Callable[[str], None]
) -> tuple[float, float, float]:
    given = {n: Load.parse(text) for n in _LOAD_LIMITS if (text := getattr(options, n))}
    limits = {name: _in_logs_unit(log, name, limit, scale) for name, limit in given.items()}
    if "max_load" not in limits and logged:
        if full := scale.ratio("pu", log.measure):
            limits["max_load"] = HIGHEST_CREDIBLE_LOAD * full
        else:
            limits["max_load"] = wild_limit(log.readings)
        if np.any(np.abs(log.readings) > limits["max_load"]):
            basis = "twice the rating" if full else "twenty times the log's 90th percentile"
            caution(f"{log.source}: readings above {basis} are removed. --max-load sets the limit.")
    lowest, highest = limits.get("min_load", 0.0), limits.get("max_load", np.inf)
    if lowest >= highest and "max_load" in given:
        raise InputError("--min-load: it is not below --max-load. Swap or widen the two.")
    return lowest, highest, limits.get("max_reverse", np.inf)


def _in_logs_unit(log: Log, name: str, limit: Load, scale: LoadScale) -> float:
    ratio = scale.ratio(limit.measure, log.measure)
    if ratio is not None or limit.size == 0:
        return limit.size * (ratio or 0.0)
    if log.measure is None:
        remedy = "The log gives no unit: pass --load-unit, or give the limit as a bare number."
    else:
        unit = log.shown("load", np.zeros(0))[1]
        remedy = f'Give it in {unit}, as in "50 {unit}"'
        remedy += ", or pass --cable-file or --rated-load." if limit.measure else "."
    raise InputError(f"{_flag(name)}: {limit} cannot be compared with {log.source}. {remedy}")


def _flag(name: str) -> str:
    return "--" + name.replace("_", "-")
