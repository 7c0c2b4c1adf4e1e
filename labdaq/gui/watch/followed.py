"""One run as the window knows it. What it has not heard lately, it does not believe."""

import hashlib
import os
import time
from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QObject, QTimer, Signal
from PySide6.QtWidgets import QWidget

from experiments.engine.status import Status, read_status
from experiments.record.folder import RunFolder
from labdaq.gui.messages import explain
from labdaq.gui.preferences import preferences
from labdaq.gui.tasks import Task
from labdaq.gui.watch.polling import Poll
from labdaq.running import control

Stamp = tuple[int | None, ...]
_LOOK_EVERY, _LONGEST_SILENCE = 0.25, 2.0


def stamp_of(folder: RunFolder) -> Stamp:
    """Changes whenever the standing of a run that has ended may have."""
    return tuple(map(_modified, (folder.live, folder.guardian_report, folder.archive)))


def _modified(file: Path) -> int | None:
    try:
        return file.stat().st_mtime_ns
    except FileNotFoundError:
        return None


class Followed(QObject):
    changed = Signal()

    def __init__(self, owner: QWidget, folder: RunFolder, status: Status) -> None:
        super().__init__(owner)
        self.folder, self.status = folder, status
        self.stopping, self.stop_fault = False, ""
        self.seen_alive = status.alive
        self._owner, self._heard_at = owner, time.monotonic()
        self._stamp: Stamp | None = None
        self._as_stopped: Status | None = None
        """What a stop found at the instruments, which no file holds."""
        self._key = f"acknowledged/{hashlib.sha256(os.fsencode(folder.path)).hexdigest()[:24]}"
        self._acknowledged = preferences().value(self._key)
        self._poll = self._new_poll()
        self._doubting = QTimer(self, interval=round(1000 * _LOOK_EVERY))
        self._doubting.timeout.connect(self._doubt)
        self._doubting.start()

    @property
    def needs_attention(self) -> bool:
        """It is over, but may have left a voltage on or ended badly, and nobody has said so."""
        status = self.status
        unseen = status.state == "interrupted" or status.energised
        seen = self.seen_alive and (status.by_hand or status.state == "failed")
        return not status.alive and bool(unseen or seen) and self._acknowledged != self._ending

    @property
    def archived(self) -> bool:
        return self._stamp is None or self._stamp[-1] is not None

    def acknowledge(self) -> None:
        self._acknowledged = self._ending
        preferences().setValue(self._key, self._acknowledged)
        self.changed.emit()

    def stop(self) -> None:
        """On a thread of its own, however often it is asked for."""
        self.stopping, self.stop_fault = True, ""
        Task(self._owner, lambda: control.stop(self.folder), self._stopped, self._not_stopped)
        self.changed.emit()

    def end(self) -> None:
        self._poll.end()
        self._doubting.stop()

    @property
    def _ending(self) -> str:
        return f"{self.status.state} after {self.status.samples} samples"

    def _new_poll(self) -> Poll:
        return Poll(self._owner, _LOOK_EVERY, self._look, self._hear, self._lose_sight)

    def _look(self) -> tuple[Stamp, Status] | None:
        stamp = stamp_of(self.folder)
        if stamp == self._stamp and not self.status.alive:
            return None  # an interrupted run's status costs a reading of its whole journal
        return stamp, read_status(self.folder)

    def _hear(self, news: tuple[Stamp, Status] | None) -> None:
        self._heard_at = time.monotonic()
        if news is None:
            return
        self._stamp, status = news
        if status.alive:
            self.seen_alive, self._as_stopped = True, None
        self._show(self._as_stopped or status)

    def _doubt(self) -> None:
        if time.monotonic() - self._heard_at > _LONGEST_SILENCE and self.status.state == "running":
            self._distrust("The run's folder is slow to answer.")

    def _lose_sight(self, error: Exception) -> None:
        if self.status.alive:
            self._distrust(f"The run's folder cannot be read. {explain(error)}")

    def _distrust(self, reason: str) -> None:
        self._show(replace(self.status, state="unresponsive", energised=None, reason=reason))

    def _stopped(self, status: Status) -> None:
        self.stopping = False
        if not status.alive:
            self.status = self._as_stopped = status
            self._poll.end()  # its news is older
            self._poll = self._new_poll()
        self.changed.emit()

    def _not_stopped(self, error: Exception) -> None:
        self.stopping, self.stop_fault = False, explain(error)
        self.changed.emit()

    def _show(self, status: Status) -> None:
        self.status = status
        if not status.alive and status.energised is False:
            self.stop_fault = ""
        self.changed.emit()
