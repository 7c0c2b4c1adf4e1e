"""The main window: a rail of pages, each built when first wanted, under the safety bar."""

from collections.abc import Sequence
from importlib import import_module
from pathlib import Path

from PySide6.QtGui import QAction, QActionGroup
from PySide6.QtWidgets import QFrame, QMainWindow, QSizePolicy, QStackedWidget, QToolButton

from labdaq.gui import theme
from labdaq.gui.page import Page, Workspace
from labdaq.gui.preferences import preferences
from labdaq.gui.widgets import column, holding, row

PAGES = ("bench", "measure", "watch", "analyse")
"""Each is the class `NamePage` of `labdaq.gui.name.page`."""
_REMARK_MS = 8000


class MainWindow(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        theme.apply(str(preferences().value("theme", "system")))
        self.setWindowTitle("labdaq")
        self.workspace = Workspace(self)
        self.workspace.requested.connect(self.turn_to)
        self.workspace.said.connect(self._remark)
        self._pages: dict[str, Page] = {}
        self._stack, self._banners = QStackedWidget(), column()
        self.turns = {name: QAction(f"&{name.title()}", self) for name in PAGES}
        body = row(self._rail(), self._stack)
        whole = column(self._banners, body)
        whole.setStretchFactor(body, 1)
        for layout in (body, whole):
            layout.setSpacing(0)
        self.setCentralWidget(holding(whole))
        self.resize(1320, 700)

    def page(self, name: str) -> Page:
        if name not in self._pages:
            module = import_module(f"labdaq.gui.{name}.page")
            page = self._pages[name] = getattr(module, f"{name.title()}Page")(self.workspace)
            self._stack.addWidget(page)
            if page.banner is not None:
                self._banners.addWidget(page.banner)
        return self._pages[name]

    def turn_to(self, name: str, paths: Sequence[Path] = ()) -> None:
        page = self.page(name)
        self._stack.setCurrentWidget(page)
        self.turns[name].setChecked(True)
        if paths:
            page.open(paths)

    def _remark(self, text: str) -> None:
        self.statusBar().showMessage(text, _REMARK_MS)

    def _rail(self) -> QFrame:
        rail, buttons, group = theme.styled(QFrame(), "rail"), column(), QActionGroup(self)
        buttons.setSpacing(0)
        for number, (name, action) in enumerate(self.turns.items(), 1):
            action.setCheckable(True)
            action.setShortcut(f"Ctrl+{number}")
            action.triggered.connect(lambda _=False, name=name: self.turn_to(name))
            group.addAction(action)
            turn = QToolButton()
            turn.setDefaultAction(action)
            turn.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Fixed)
            buttons.addWidget(turn)
        buttons.addStretch()
        rail.setLayout(buttons)
        return rail
