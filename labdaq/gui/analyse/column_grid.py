"""The first rows of a table, with what each column is read as, and in which unit."""

from collections.abc import Mapping
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QLineEdit, QTableWidget, QTableWidgetItem

from labdaq.gui.forms.editors import Choice
from labdaq.readers.preview import ColumnPreview, Preview

NOT_USED = "not used"
MOST_COLUMNS = 60
_ROLE_LINE, _UNIT_LINE, _FIRST_CELLS = range(3)


class ColumnGrid(QTableWidget):
    assigned = Signal(str, str, str)
    """A column's choice, its role and its unit. No role is "", as is the file's own unit."""

    def __init__(self) -> None:
        super().__init__()
        self.roles: list[Choice] = []
        self.units: list[QLineEdit] = []
        self.setAccessibleName("Columns")
        self.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.setSelectionMode(QTableWidget.SelectionMode.NoSelection)
        self.setHorizontalScrollMode(QTableWidget.ScrollMode.ScrollPerPixel)
        self.setTabKeyNavigation(False)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 6)

    def show_preview(self, seen: Preview, units: Mapping[str, str]) -> None:
        """`units` are those that the user has given, by role."""
        columns, scrolled = seen.columns[:MOST_COLUMNS], self.horizontalScrollBar().value()
        rows = max((len(column.first_cells) for column in columns), default=0)
        self.clear()
        self.roles, self.units = [], []
        self.setColumnCount(len(columns))
        self.setRowCount(_FIRST_CELLS + rows)
        self.setHorizontalHeaderLabels([column.heading for column in columns])
        self.setVerticalHeaderLabels(["Read as", "Unit", *(str(n + 1) for n in range(rows))])
        role_of = {choice: role for role, choice in seen.found.items()}
        names = list(dict.fromkeys(role.name for role in seen.roles))
        for place, column in enumerate(columns):
            role = role_of.get(column.choice, "")
            self._add_editors(place, column, names, role, units.get(role, ""))
            self._add_cells(place, column, used=bool(role))
        self.resizeColumnsToContents()
        for line in (_ROLE_LINE, _UNIT_LINE):
            self.resizeRowToContents(line)
        self.horizontalScrollBar().setValue(scrolled)

    def _add_editors(
        self, place: int, column: ColumnPreview, names: list[str], role: str, unit: str
    ) -> None:
        choice, box = Choice(), QLineEdit(unit)
        choice.addItems([NOT_USED, *names])
        choice.setCurrentText(role or NOT_USED)
        choice.setMaxVisibleItems(20)
        choice.setAccessibleName(f"Read {column.heading} as")
        box.setPlaceholderText(column.unit or "not stated")
        box.setAccessibleName(f"Unit of {column.heading}")
        box.setEnabled(bool(role))
        tell = partial(self._tell, column, choice, box)
        choice.currentIndexChanged.connect(lambda: tell())
        box.editingFinished.connect(lambda: box.isModified() and tell())
        self.setCellWidget(_ROLE_LINE, place, choice)
        self.setCellWidget(_UNIT_LINE, place, box)
        self.roles.append(choice)
        self.units.append(box)

    def _add_cells(self, place: int, column: ColumnPreview, used: bool) -> None:
        for line, text in enumerate(column.first_cells, _FIRST_CELLS):
            cell = QTableWidgetItem(text[:40])
            if not used:
                cell.setFlags(Qt.ItemFlag.NoItemFlags)
            self.setItem(line, place, cell)

    def _tell(self, column: ColumnPreview, choice: Choice, box: QLineEdit) -> None:
        box.setModified(False)
        role = choice.currentText() if choice.currentIndex() else ""
        self.assigned.emit(column.choice, role, box.text().strip(" []"))
