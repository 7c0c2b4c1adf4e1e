"""What a page of the window is, and how it reaches the others."""

from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget


class Workspace(QObject):
    """Pages know this, and not each other."""

    requested = Signal(str, list)
    """A page's name, and the paths for it to open."""
    said = Signal(str)
    bench_changed = Signal()

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.bench_file: Path | None = None
        """None is the built-in simulated bench."""

    def show(self, page: str, *paths: Path) -> None:
        """Turn to "bench", "measure", "watch" or "analyse", and have it open any `paths`."""
        self.requested.emit(page, list(paths))

    def say(self, text: str) -> None:
        """A passing remark in the status bar."""
        self.said.emit(text)

    def use_bench(self, file: Path | None) -> None:
        self.bench_file = file
        self.bench_changed.emit()


class Page(QWidget):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self.workspace = workspace
        self.banner: QWidget | None = None
        """Stays above every page."""

    def open(self, paths: Sequence[Path]) -> None:
        raise NotImplementedError

    def save(self) -> None:
        """What File > Save does while this page is in front."""
        self.workspace.say("There is nothing to save on this page.")

    def before_closing(self) -> str:
        """What the user must know before the window closes, if anything."""
        return ""
