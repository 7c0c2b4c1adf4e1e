"""Opens a table of any format, going by its contents rather than its name."""

from pathlib import Path

from instruments.errors import InputError
from labdaq.readers import limits
from labdaq.readers.blocks import Block, Origin
from labdaq.readers.decoding import to_utf8
from labdaq.readers.delimited import read_text
from labdaq.readers.options import ReadingOptions


def read_blocks(path: Path, options: ReadingOptions | None = None) -> list[Block]:
    """Every table in the file, in order, over all its sheets unless `--sheet` names one."""
    origin = Origin(path, (options or ReadingOptions()).conventions)
    try:
        blocks = _read(origin)
    except OSError as error:
        raise InputError(f"{path}: {error.strerror or error}. Check the path.") from None
    if not any(len(block) for block in blocks):
        raise InputError(f"{path}: no rows of data were found. Check that this is the right file.")
    return blocks


def _read(origin: Origin) -> list[Block]:
    path = origin.path
    limits.check_size(path, path.stat().st_size, limits.MAX_BYTES, "bytes")
    return read_text(to_utf8(path.read_bytes(), path, origin.conventions.encoding), origin)
