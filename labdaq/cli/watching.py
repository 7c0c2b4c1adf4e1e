"""Follows runs in a terminal: their events, their progress and their questions."""

import queue
import signal
import sys
import threading
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress

import click
from rich.live import Live
from rich.text import Text

from experiments.engine.status import Status, read_status
from experiments.record.entries import Event
from experiments.record.folder import RunFolder
from experiments.record.journal import JournalReader
from instruments.errors import InputError
from instruments.host import STOP_SIGNALS
from instruments.units import format_clock
from labdaq.cli.terminal import plain_console
from labdaq.running import control
from labdaq.running.wording import QUIET_EVENTS, progress_text, voltage_text

_POLL = 0.1


def watch(folders: Sequence[RunFolder], signals: Sequence[int] = ()) -> list[Status]:
    """Until the runs end. They are stopped as soon as `signals` holds one."""
    console, stopping = plain_console(), False
    with Live(console=console, transient=True) as line:
        endings = []
        for folder in folders:
            journal, prompter = JournalReader(folder.journal), _Prompter(folder)
            while True:
                status = read_status(folder)
                for entry in journal.entries():
                    if isinstance(entry, Event) and entry.kind not in QUIET_EVENTS:
                        text = f"{format_clock(entry.time):>12}  {entry.text}"
                        console.print(text, soft_wrap=True)
                if not status.alive:
                    break
                if signals and not stopping:
                    stopping = True
                    for each in reversed(folders):
                        control.stop(each)
                hint = prompter.attend(status)
                line.update(Text(hint or f"{voltage_text(status)} · {progress_text(status)}"))
                if hint and not console.is_terminal and prompter.is_new:
                    console.print(hint, soft_wrap=True)
                time.sleep(_POLL)
            endings.append(status)
        line.update("")
    return endings


class _Prompter:
    """Takes answers from the keyboard. What was typed before a question does not answer it."""

    def __init__(self, folder: RunFolder) -> None:
        self.is_new = False
        self._folder, self._key = folder, ""
        self._typed: queue.SimpleQueue[str] = queue.SimpleQueue()
        self._reader = threading.Thread(target=self._read, daemon=True)

    def attend(self, status: Status) -> str | None:
        if not status.questions:
            return None
        question = status.questions[0]
        self.is_new, self._key = question["key"] != self._key, question["key"]
        choices = " or ".join(f'"{choice}"' for choice in question["choices"])
        if not (sys.stdin and sys.stdin.isatty()):
            return f"Answer {choices} with: labdaq answer {self._folder.path} ANSWER"
        if self._reader.ident is None:
            self._reader.start()
        while not self._typed.empty():
            typed = self._typed.get().strip().strip('"').lower()
            if not self.is_new:
                with suppress(InputError):
                    control.answer(self._folder, typed, self._key)
        return f"{question['text']} Type {choices}, and Enter."

    def _read(self) -> None:
        with open(sys.stdin.fileno(), "rb", buffering=0, closefd=False) as keyboard:
            for typed in keyboard:
                self._typed.put(typed.decode(errors="replace"))


@contextmanager
def noting_signals() -> Iterator[list[int]]:
    received: list[int] = []
    numbers = STOP_SIGNALS if threading.current_thread() is threading.main_thread() else ()
    before = {n: signal.signal(n, lambda number, _: received.append(number)) for n in numbers}
    try:
        yield received
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)


def print_status(folder: RunFolder, status: Status) -> None:
    simulated = "SIMULATED " * status.simulated
    click.echo(
        f"{folder.path}: {simulated}{status.kind} run, {status.state}. {status.reason}".strip()
    )
    click.echo(f"{voltage_text(status)} · {progress_text(status)}")
    for question in status.questions:
        click.echo(f"Question {question['key']}: {question['text']} {question['choices']}")
