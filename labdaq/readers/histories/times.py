"""A log's column of time: dates with or without a zone, Unix time, or time elapsed."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from analysis.estimate import Array
from labdaq.readers.blocks import Block
from labdaq.readers.histories import zones
from labdaq.readers.histories.columns import LogColumns
from labdaq.readers.histories.log import Selection, Stamps
from labdaq.readers.reading import Reading

_UNIX_SECONDS = (6e8, 4e9)
"""From 1989 to 2096: so large a time with no unit is counted from 1970."""
_MICROSECONDS_IN_UNIX_UNITS = (1e6, 1e3)


@dataclass(frozen=True)
class Times:
    elapsed: Array
    stamps: Stamps | None
    zoned: bool
    warnings: Sequence[str]


def settle_date_order(blocks: Sequence[Block], columns: LogColumns) -> Iterator[str]:
    origin, zone = blocks[0].origin, columns.matches.get("time_zone")
    if not zone or origin.conventions.date_order or {*zone.column.sample} - zones.AMERICAN_ZONES:
        return
    origin.conventions = origin.conventions.model_copy(update={"date_order": "month-first"})
    if any(b"/" in cell[:3] for cell in columns.matches["time"].column.sample):
        yield f"{origin.place}: the time zone is American, so dates are read month-first."


def read_times(reading: Reading, rows: Selection, zone: str | None, where: zones.Where) -> Times:
    time = reading.roles["time"]
    values, dated = time.values[rows], time.values.dtype.kind == "M"
    warnings = []
    if zone and (time.utc or not dated):
        warnings.append(
            f"--time-zone is not used: the times of {reading.path} are not local dates."
        )
    if dated:
        stamps, zoned = _in_utc(reading, rows, zone, where)
    elif time.assumed_unit == "s" and (unix := _from_unix_time(values)) is not None:
        stamps, zoned = unix, True
    else:
        if time.assumed_unit == "s":
            warnings.append(
                f"{reading.path}: the time has no unit, and is read as seconds. "
                'State another as in --column "time=[h]".'
            )
        return Times(values - values[0], None, False, warnings)
    return Times((stamps - stamps[0]) / np.timedelta64(1, "s"), stamps, zoned, warnings)


def _in_utc(
    reading: Reading, rows: Selection, zone: str | None, where: zones.Where
) -> tuple[Stamps, bool]:
    """The stamps, and whether they are in UTC: with no zone to go by they stay as written."""
    time = reading.roles["time"]
    stamps = time.values[rows]
    if not time.utc and zone:
        return zones.from_zone(stamps, zones.find_zone(zone), where), True
    if not time.utc and "time_zone" in reading:
        return zones.from_zone_column(stamps, reading.text("time_zone")[rows], where), True
    return stamps, time.utc


def _from_unix_time(values: Array) -> Stamps | None:
    """In seconds or milliseconds."""
    earliest, latest = _UNIX_SECONDS
    for size in _MICROSECONDS_IN_UNIX_UNITS:
        if earliest < values.min() * size / 1e6 and values.max() * size / 1e6 < latest:
            return np.rint(values * size).astype("datetime64[us]")
    return None
