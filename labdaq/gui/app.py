"""Opens the window."""

import sys

from PySide6.QtWidgets import QApplication

from labdaq.gui.window import MainWindow


def main() -> None:
    app = QApplication(sys.argv[:1])
    window = MainWindow()
    window.show()
    app.exec()
