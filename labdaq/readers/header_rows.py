"""Picks the header, and its row of units, from the lines above a table's first row."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from labdaq.readers.dates import is_date
from labdaq.readers.headings import is_unit_row, key, plain_unit, split_heading
from labdaq.readers.rows import Row

_COMMENT_MARK = re.compile(r"^\s*(#+|//|% )\s*(?=\S)")
_RULE = re.compile(r"[-=_+|:* \t]+")
_SPACED_HEADING = re.compile(r'"[^"]*"|[^\s\[(]+(?:\s*(?:\[[^\]]*\]|\([^)]*\)))*|\S+')


@dataclass(frozen=True)
class Header:
    rows: Sequence[Row]
    """From the row of names down to the last before the data."""
    headings: Sequence[str]
    names: Sequence[str]
    units: Sequence[str]

    @classmethod
    def of(cls, rows: Sequence[Row], cells: Sequence[str], units: Sequence[str] = ()) -> "Header":
        headings = [" ".join(cell.split()) for cell in cells]
        parts = [split_heading(heading) for heading in headings]
        below = [plain_unit(unit) for unit in units] + [""] * len(headings)
        stated = [unit or under for (_, unit), under in zip(parts, below, strict=False)]
        return cls(rows, headings, [name for name, _ in parts], stated)

    @property
    def keys(self) -> list[str]:
        return [key(name) for name in self.names if name]


def find_header(above: Sequence[Row], first: Row) -> Header | None:
    """The header is the last line that names most of the columns with values."""
    nearest = range(len(above) - 1, max(len(above) - 5, -1), -1)
    candidates = [(i, cells) for i in nearest if (cells := _as_header(above[i], first))]
    for index, cells in candidates:
        if index and is_unit_row(cells) and above[index].line - above[index - 1].line <= 2:
            names = _as_header(above[index - 1], first)
            if names and sum(map(bool, names)) >= sum(map(bool, cells)):
                return Header.of(above[index - 1 :], names, cells)
        under = above[index + 1].cells if index + 1 < len(above) else []
        return Header.of(above[index:], cells, under if is_unit_row(under) else ())
    return None


def _as_header(row: Row, first: Row) -> list[str] | None:
    if _RULE.fullmatch(row.text) or _has_values_for_names(row, first):
        return None
    cells: list[str] | None = list(row.cells)
    if row.source or row.filled == 1 < first.filled:
        # Over tabs a header may be lined up with spaces; a title has single spaces only.
        aligned = row.source or "  " in row.text
        cells = _spaced_headings(row.source or row.text, first) if aligned else None
    if not cells:
        return None
    cells[0] = _COMMENT_MARK.sub("", cells[0])
    named = [i for i in first.values if i < len(cells) and cells[i]]
    return cells if 2 * len(named) >= len(first.values) else None


def _has_values_for_names(row: Row, first: Row) -> bool:
    """Columns may be named 20 °C, 40 °C, …, but then the first of them is named in words."""
    if not row.values:
        return False
    if row.source and len(row.values) > 1:
        return True
    return min(first.values) in row.values or row.filled < first.filled or row.is_comment


def _spaced_headings(source: str, first: Row) -> list[str] | None:
    """Where spaces part the columns, they may also stand within a heading."""
    text = _COMMENT_MARK.sub("", source).strip()
    words = [word.strip('"') for word in _SPACED_HEADING.findall(text)]
    ways = [text.split("\t"), re.split(r"\s{2,}|\t", text), words, text.split()]
    if words and words[0].endswith(":"):
        ways.append(words[1:])
    for cells in ways:
        if len(cells) == first.width:
            return [cell.strip().strip('"') for cell in cells]
    dates = [i for i, cell in enumerate(first.cells[:-1]) if is_date(cell.encode())]
    for cells in ways:
        if len(cells) == first.width - 1 and dates and ":" in first.cells[dates[0] + 1]:
            return [*cells[: dates[0] + 1], "", *cells[dates[0] + 1 :]]
    return None
