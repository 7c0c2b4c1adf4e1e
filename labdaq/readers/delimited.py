"""CSV, TSV and space-separated text."""

from labdaq.readers.blocks import Block, Origin
from labdaq.readers.layout import Layout
from labdaq.readers.rows import Row
from labdaq.readers.separators import SPACES, find_separator, split


def read_text(text: bytes, origin: Origin) -> list[Block]:
    lines = text.decode().split("\n")
    separator = find_separator(lines[:150] + lines[150:][-50:], origin.conventions.decimal)
    layout = Layout(origin)
    for number, line in enumerate(lines, 1):
        layout.add(Row(number, split(line, separator), line if separator == SPACES else ""))
    return layout.finish()
