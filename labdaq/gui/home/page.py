"""Three ways to begin, and the files that were open last."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QFrame, QPushButton

from labdaq.gui.page import Page, Workspace
from labdaq.gui.preferences import recent_files
from labdaq.gui.widgets import MARGIN, button, caption, card, column, holding, label, row

_RECENT_SHOWN, _WIDTH = 6, 130


class HomePage(Page):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.try_button = button("Try the simulated bench", self._try, "primary")
        self._recent_heading = label("Recent files", "heading")
        self._recent = [button("", partial(self._open, n), "link") for n in range(_RECENT_SHOWN)]
        offers = row(
            _offer(
                "No hardware needed",
                "Run any of the four tests on simulated instruments and specimens. "
                "Nothing real is switched on, and every record says that it is simulated.",
                self.try_button,
            ),
            _offer(
                "Your own bench",
                "List your instruments, test each with every source off, "
                "set the voltage limits and calibrate the probes.",
                button("Set up a bench", self._turn("bench")),
            ),
            _offer(
                "Data that you have",
                "Drop runs, spreadsheets or other instruments' files on this window, "
                "fit a model and save the report.",
                button("Analyse data", self._turn("analyse")),
            ),
        )
        offers.setSpacing(MARGIN)
        about = label("Measurement and life estimation for high-voltage insulation.", "muted")
        about.setContentsMargins(0, 0, 0, MARGIN)
        self._recent_heading.setContentsMargins(0, MARGIN, 0, 0)
        recent = column(self._recent_heading, *self._recent)
        recent.setSpacing(2)
        content = holding(column(None, label("labdaq", "title"), about, offers, recent, None, None))
        content.setMaximumWidth(_WIDTH * self.fontMetrics().averageCharWidth())
        centred = row(None, content, None, margin=2 * MARGIN)
        centred.setStretchFactor(content, 100)
        self.setLayout(centred)

    def showEvent(self, event: QShowEvent) -> None:
        self._paths = recent_files()[:_RECENT_SHOWN]
        self._recent_heading.setVisible(bool(self._paths))
        metrics = self.fontMetrics()
        room = (_WIDTH - 20) * metrics.averageCharWidth()
        for number, link in enumerate(self._recent):
            text = str(self._paths[number]) if number < len(self._paths) else ""
            link.setText(caption(metrics.elidedText(text, Qt.TextElideMode.ElideMiddle, room)))
            link.setVisible(bool(text))

    def _try(self) -> None:
        if self.workspace.bench_unsaved:
            self.workspace.say("Save the bench, or revert it, before you change to another.")
            self.workspace.show("bench")
        else:
            self.workspace.use_bench(None)
            self.workspace.show("measure")

    def _turn(self, page: str) -> Callable[[], None]:
        return partial(self.workspace.show, page)

    def _open(self, number: int) -> None:
        self.workspace.opening.emit([self._paths[number]])


def _offer(heading: str, text: str, action: QPushButton) -> QFrame:
    action.setMinimumHeight(2 * action.fontMetrics().height() + 4)
    return card(label(heading, "heading"), label(text, wrap=True), None, action)
