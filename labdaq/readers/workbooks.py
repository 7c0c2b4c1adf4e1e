"""Spreadsheets: xlsx, xlsm, xlsb, xls and ods."""

import dataclasses
import datetime
import re
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from instruments.errors import InputError
from labdaq.readers import limits
from labdaq.readers.blocks import Block, Origin
from labdaq.readers.decoding import plain
from labdaq.readers.layout import Layout
from labdaq.readers.rows import Row

ZIP, COMPOUND_DOCUMENT = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_EXTENT = re.compile(rb'<dimension ref="(?:\w+:)?([A-Z]{1,3})(\d{1,7})"')
_FILLED_CELL = re.compile(rb'<c r="([A-Z]{1,3})(\d{1,7})"[^>/]*>')


def read_workbook(origin: Origin) -> list[Block]:
    from python_calamine import CalamineWorkbook

    path = origin.path
    with _refusing_damage(path), path.open("rb") as file:
        if zipfile.is_zipfile(path):
            _check_unzipped_size(path)
        book = CalamineWorkbook.from_filelike(file)
        names = [sheet.name for sheet in book.sheets_metadata if "Chart" not in str(sheet.typ)]
    blocks = []
    for name in chosen_sheets(names, origin):
        with _refusing_damage(path):
            rows = book.get_sheet_by_name(name).to_python(skip_empty_area=False)
        sheet = dataclasses.replace(origin, sheet=name, row_word="row")
        blocks += read_grid(rows, sheet)
    return blocks


def chosen_sheets(names: Sequence[str], origin: Origin) -> Sequence[str]:
    wanted = origin.conventions.sheet
    if wanted is None:
        return names
    found = [name for name in names if name.strip().casefold() == wanted.strip().casefold()]
    found = found or [name for number, name in enumerate(names, 1) if str(number) == wanted]
    if not found:
        listed = ", ".join(f'"{name}"' for name in names[:30])
        raise InputError(f'{origin.path}: there is no "{wanted}". Give --sheet one of: {listed}.')
    return [name for name in names if name == found[0] or continues(name, found[0])]


def continues(sheet: str, first: str) -> bool:
    """Whether a sheet holds the rows that an export had no room for on the first."""
    return sheet.startswith(f"{first} (continued ")


def read_grid(rows: Iterable[Sequence[object]], origin: Origin, first_row: int = 1) -> list[Block]:
    layout = Layout(origin)
    for number, cells in enumerate(rows, first_row):
        stored = {
            position: float(cell)
            for position, cell in enumerate(cells)
            if isinstance(cell, float | int) and not isinstance(cell, bool)
        }
        layout.add(Row(number, [_text(cell) for cell in cells], stored=stored))
    return layout.finish()


def _text(cell: object) -> str:
    if isinstance(cell, str):
        return plain(cell).replace("\0", "").strip()
    if isinstance(cell, float):
        return f"{cell:.15g}"
    if isinstance(cell, datetime.timedelta):
        minutes, seconds = divmod(abs(cell.total_seconds()), 60)
        sign = "-" if cell.days < 0 else ""
        return f"{sign}{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:09.6f}"
    return str(cell)


@contextmanager
def _refusing_damage(path: Path) -> Iterator[None]:
    try:
        yield
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a panic in the Rust parser is no Exception
        raise InputError(
            f"{path}: cannot be opened as a workbook ({str(error)[:100]}). If it is an archive, "
            "unzip it; if it is damaged or has a password, save it again as xlsx or CSV."
        ) from None


def _check_unzipped_size(path: Path) -> None:
    """The parser allots the whole rectangle of a sheet, however few of its cells are filled."""
    with zipfile.ZipFile(path) as archive:
        size = sum(entry.file_size for entry in archive.infolist())
        limits.check_size(path, size, limits.MAX_WORKBOOK_BYTES, "bytes when unzipped")
        for name in archive.namelist():
            if not re.fullmatch(r"xl/worksheets/[^/]+\.xml", name):
                continue
            with archive.open(name) as sheet:
                head = sheet.read(4096)
                width, height = _extent(_EXTENT.findall(head))
                if not 1 < width * height < limits.MAX_SHEET_CELLS:
                    width, height = _extent(_FILLED_CELL.findall(head + sheet.read()))
            limits.check_size(path, width, limits.MAX_COLUMNS, "columns")
            limits.check_size(path, width * height, limits.MAX_SHEET_CELLS, "cells on a sheet")


def _extent(references: Sequence[tuple[bytes, bytes]]) -> tuple[int, int]:
    widths = (
        sum(26**place * (letter - ord("@")) for place, letter in enumerate(reversed(letters)))
        for letters in {letters for letters, _ in references}
    )
    return max(widths, default=0), max((int(row) for _, row in references), default=0)
