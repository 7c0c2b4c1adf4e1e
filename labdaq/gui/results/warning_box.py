"""A result's warnings, above everything else. Many of them scroll, and say how many they are."""

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QFrame, QScrollArea

from labdaq.gui.widgets import label

_LINES_SHOWN = 6
_MOST_WARNINGS = 200


class WarningBox(QScrollArea):
    def __init__(self) -> None:
        super().__init__()
        self.words = label(role="warning", wrap=True)
        self.words.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.setAccessibleName("Warnings")
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setWidgetResizable(True)
        self.setWidget(self.words)
        self.hide()

    def show_warnings(self, warnings: Sequence[str]) -> None:
        lines = [f"⚠ {warning}" for warning in warnings[:_MOST_WARNINGS]]
        if len(warnings) > _MOST_WARNINGS:
            lines.insert(0, f"The first {_MOST_WARNINGS} warnings. The report has them all.")
        elif len(warnings) > 2:
            lines.insert(0, f"{len(warnings)} warnings")
        self.words.setText("\n".join(lines))
        self.setVisible(bool(warnings))
        self._fit()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit()

    def _fit(self) -> None:
        room = self.width() - self.verticalScrollBar().sizeHint().width()
        most = (_LINES_SHOWN + 1) * self.fontMetrics().lineSpacing()
        self.setFixedHeight(min(max(self.words.heightForWidth(room), 0), most))
