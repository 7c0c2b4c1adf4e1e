"""The main window: a rail of pages, each built when first wanted, under the safety bar."""

from collections.abc import Sequence
from importlib import import_module
from pathlib import Path

from PySide6.QtCore import QByteArray, Qt, QTimer, Signal
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QPaintEvent
from PySide6.QtWidgets import QApplication, QMainWindow, QStackedWidget

from labdaq.gui import messages, theme
from labdaq.gui.icons import application_icon
from labdaq.gui.menus import add_menus
from labdaq.gui.opening import pages_for
from labdaq.gui.page import Page, Workspace
from labdaq.gui.preferences import note_recent, preferences
from labdaq.gui.rail import PAGES, Rail
from labdaq.gui.tasks import Task
from labdaq.gui.widgets import column, holding, label, row

_REMARK_MS = 8000
_USUAL_SIZE = (1360, 820)


class MainWindow(QMainWindow):
    """The page "name" is the class `NamePage` of `labdaq.gui.name.page`."""

    page_built = Signal(str, Page)

    def __init__(self) -> None:
        super().__init__()
        self._follow_theme()
        QApplication.styleHints().colorSchemeChanged.connect(self._follow_theme)
        self.setWindowTitle("labdaq")
        self.setWindowIcon(application_icon())
        self.setAcceptDrops(True)
        self.workspace = Workspace(self)
        self.workspace.requested.connect(self.turn_to)
        self.workspace.opening.connect(self.open)
        self.workspace.said.connect(self._remark)
        self._pages: dict[str, Page] = {}
        self._painted = self._may_close = False
        self._stack, self._banners, self.rail = QStackedWidget(), column(), Rail()
        self.rail.turned.connect(self.turn_to)
        body = row(self.rail, self._stack)
        whole = column(self._banners, body)
        whole.setStretchFactor(body, 1)
        for layout in (body, whole):
            layout.setSpacing(0)
        self.setCentralWidget(holding(whole))
        self.statusBar().setSizeGripEnabled(False)
        self._bench = label(role="muted")
        self.statusBar().addPermanentWidget(self._bench)
        self.workspace.bench_changed.connect(self._name_bench)
        self._name_bench()
        add_menus(self)
        self._restore()

    @property
    def front(self) -> Page:
        page = self._stack.currentWidget()
        assert isinstance(page, Page)
        return page

    def page(self, name: str) -> Page:
        if name not in self._pages:
            module = import_module(f"labdaq.gui.{name}.page")
            page = self._pages[name] = getattr(module, f"{name.title()}Page")(self.workspace)
            self._stack.addWidget(page)
            if page.banner is not None:
                self._banners.addWidget(page.banner)
            self.page_built.emit(name, page)
        return self._pages[name]

    def turn_to(self, name: str, paths: Sequence[Path] = ()) -> None:
        page = self.page(name)
        self._stack.setCurrentWidget(page)
        self.rail.show_current(name)
        if paths:
            page.open(paths)

    def open(self, paths: Sequence[Path]) -> None:
        """Hand each file or folder to the page that it belongs on."""

        def hand_over(pages: dict[str, list[Path]]) -> None:
            for name, own in pages.items():
                for path in own:
                    note_recent(path)
                self.turn_to(name, own)

        Task(self, lambda: pages_for(paths), hand_over)

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if not self._painted:
            self._painted = True
            QTimer.singleShot(0, self, self._finish_opening)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.setDropAction(Qt.DropAction.CopyAction)
            event.accept()

    def dropEvent(self, event: QDropEvent) -> None:
        self.open([Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()])

    def closeEvent(self, event: QCloseEvent) -> None:
        words = "\n\n".join(filter(None, (p.before_closing() for p in self._pages.values())))
        if words and not self._may_close:
            event.ignore()
            messages.ask(self, words, "Close the window", self._close_anyway)
            return
        preferences().setValue("geometry", self.saveGeometry())
        preferences().setValue("page", self.rail.current)

    def _close_anyway(self) -> None:
        self._may_close = True
        self.close()

    def _restore(self) -> None:
        geometry = preferences().value("geometry")
        if not (isinstance(geometry, QByteArray) and self.restoreGeometry(geometry)):
            self.resize(*_USUAL_SIZE)
            if not self.screen().availableGeometry().contains(self.rect()):
                self.resize(self.screen().availableSize())
                self.setWindowState(Qt.WindowState.WindowMaximized)
        self._last_page = preferences().value("page")
        self.turn_to("home")

    def _finish_opening(self) -> None:
        """What is slow to import waits until there is something to look at."""
        self.page("watch")
        if self._last_page in PAGES and self.rail.current == "home":
            self.turn_to(str(self._last_page))

    def _follow_theme(self) -> None:
        theme.apply(str(preferences().value("theme", "system")))

    def _name_bench(self) -> None:
        file = self.workspace.bench_file
        self._bench.setText(f"Bench for new runs: {file.name if file else 'SIMULATED'}  ")

    def _remark(self, text: str) -> None:
        self.statusBar().showMessage(text, _REMARK_MS)
