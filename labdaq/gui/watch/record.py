"""Follows a run's journal, and hands on what is new."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from numpy.typing import NDArray

from experiments.record.entries import Event, Header, Samples
from experiments.record.folder import RunFolder
from experiments.record.journal import JournalReader

Columns = Mapping[str, NDArray[Any]]


@dataclass(frozen=True)
class News:
    header: Header
    samples: Columns
    events: Sequence[Event]
    lost_frames: int


class Tail:
    def __init__(self, folder: RunFolder) -> None:
        self._reader = JournalReader(folder.journal)

    def read(self) -> News:
        """Everything at first, so that what is shown as the latest is the latest."""
        header, rows, events = self._reader.header(), bytearray(), []
        for entry in self._reader.entries():
            if isinstance(entry, Samples):
                rows += entry.rows
            elif isinstance(entry, Event):
                events.append(entry)
        return News(header, header.unpack(rows), events, self._reader.lost_frames)
