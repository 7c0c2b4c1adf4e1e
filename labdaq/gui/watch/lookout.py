"""Finds the runs that this user has going, whoever started them and whenever."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from experiments.engine.status import Status, read_status
from experiments.record.folder import RunFolder, run_folders
from instruments.errors import InputError
from labdaq.gui.tasks import Task
from labdaq.gui.watch.followed import Followed, Stamp, stamp_of
from labdaq.gui.watch.polling import Poll
from labdaq.running.known_runs import known_runs

_SEARCH_EVERY = 2.0


class Lookout(QObject):
    found = Signal(Followed)
    found_waiting = Signal()
    """Once, if a run was going or in need of attention when the window opened."""
    changed = Signal()

    def __init__(self, owner: QWidget) -> None:
        super().__init__(owner)
        self.runs: dict[RunFolder, Followed] = {}
        self.fault = ""
        self._owner = owner
        self._stamps: dict[RunFolder, Stamp] = {}
        self._at_opening: set[RunFolder] | None = None
        Poll(owner, _SEARCH_EVERY, self._changed_runs, self._examine, self._report)

    def attach(self, paths: Sequence[Path], then: Callable[[list[Followed]], object]) -> None:
        def read() -> list[tuple[RunFolder, Status]]:
            folders = (folder for path in paths for folder in run_folders(path.resolve()))
            return [(folder, read_status(folder)) for folder in folders]

        Task(self._owner, read, lambda news: then([self._follow(*each) for each in news]))

    def drop(self, run: Followed) -> None:
        self._stamps.pop(run.folder, None)
        self.runs.pop(run.folder).end()
        self.changed.emit()

    def stop_everything(self) -> None:
        for run in self.runs.values():
            if run.status.alive or (run.needs_attention and run.status.energised is not False):
                run.stop()
        # One may have been started since the last search.
        Task(self._owner, self._changed_runs, partial(self._examine, stop=True), self._report)

    def _changed_runs(self) -> dict[RunFolder, Stamp]:
        stamps = {}
        for folder in known_runs():
            with suppress(OSError):
                if folder not in self.runs and (s := stamp_of(folder)) != self._stamps.get(folder):
                    stamps[folder] = s
        return stamps

    def _examine(self, stamps: dict[RunFolder, Stamp], stop: bool = False) -> None:
        """Each in its own task, so that a long journal does not delay the news of a live run."""
        self._report(None)
        if self._at_opening is None:
            self._at_opening = set(stamps)
        self._stamps |= stamps
        for folder in reversed(stamps):
            consider, forget = partial(self._consider, folder, stop), partial(self._retry, folder)
            Task(self._owner, partial(read_status, folder), consider, forget)

    def _consider(self, folder: RunFolder, stop: bool, status: Status) -> None:
        if status.alive:
            run = self._follow(folder, status)
            if stop:
                run.stop()
        elif folder not in self.runs and (status.state == "interrupted" or status.energised):
            run = Followed(self._owner, folder, status)
            if run.needs_attention:
                self._keep(run)
            else:
                run.end()
        if self._at_opening and folder in self._at_opening:
            self._at_opening.remove(folder)
            if folder in self.runs:
                self._at_opening.clear()
                self.found_waiting.emit()

    def _retry(self, folder: RunFolder, error: Exception) -> None:
        if not isinstance(error, InputError):  # which says that it is no run at all
            self._stamps.pop(folder, None)

    def _follow(self, folder: RunFolder, status: Status) -> Followed:
        if folder not in self.runs:
            self._keep(Followed(self._owner, folder, status))
        return self.runs[folder]

    def _keep(self, run: Followed) -> None:
        self.runs[run.folder] = run
        run.changed.connect(self.changed)
        self.found.emit(run)
        self.changed.emit()

    def _report(self, error: Exception | None) -> None:
        if self.fault or error:
            self.fault = f"The list of runs cannot be read: {error}" if error else ""
            self.changed.emit()
