"""Changes a channel in a bench file, and leaves the rest as its author wrote it."""

import os
import shutil
import tempfile
import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import tomlkit
from tomlkit.items import Table

from instruments.bench import load_bench, parse_bench
from instruments.channel import Channel
from instruments.errors import InputError
from instruments.host import replace_file, sync_path
from instruments.validation import read_settings_text


def update_channel(path: Path, name: str, was: Channel, values: Mapping[str, float | str]) -> None:
    """Set `values` in the channel's table, provided that it is still wired as it `was`."""
    now = load_bench(path).channels.get(name)
    if now is None or (now.monitor, now.input) != (was.monitor, was.input):
        raise InputError(f'{path}: channel "{name}" has been rewired meanwhile. Start again.')
    if not os.access(path, os.W_OK):
        raise InputError(f"{path}: is read-only. Make it writable, or enter the values yourself.")
    document: Any = tomlkit.parse(read_settings_text(path))
    channels = document["channels"]
    _set(channels[next(key for key in channels if key.strip() == name)], values)
    text = document.as_string()
    parse_bench(tomllib.loads(text), path)
    _replace(path.resolve(), text)


def _set(table: Any, values: Mapping[str, float | str]) -> None:
    # Comments at the end of a table introduce the next one, so new keys go before them.
    body = table.value.body if isinstance(table, Table) else []
    trailing = []
    while body and body[-1][0] is None:
        trailing.append(body.pop())
    for key, value in values.items():
        table[key] = value
    body.extend(reversed(trailing))


def _replace(path: Path, text: str) -> None:
    """The file may hold the alerts' passwords, so its draft is private and its mode is kept."""
    line_end = "\r\n" if b"\r" in path.read_bytes() else "\n"
    descriptor, name = tempfile.mkstemp(dir=path.parent, prefix=path.name, suffix=".draft")
    draft = Path(name)
    try:
        with os.fdopen(descriptor, "w", encoding="utf-8", newline=line_end) as file:
            file.write(text)
        sync_path(draft)
        shutil.copymode(path, draft)
        replace_file(draft, path)
    finally:
        draft.unlink(missing_ok=True)
