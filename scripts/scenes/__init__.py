"""The manual's scenes. Each module's `scenes` sets the window up, and yields a picture's name."""

import time
from collections.abc import Callable

from PySide6.QtCore import QEventLoop, QTimer


def pause(seconds: float) -> None:
    """Let the window work. Unlike `QTest.qWait`, this lets its other threads work too."""
    loop = QEventLoop()
    QTimer.singleShot(round(1000 * seconds), loop.quit)
    loop.exec()


def wait_until(condition: Callable[[], object], timeout: float = 120.0) -> None:
    give_up = time.monotonic() + timeout
    while not condition():
        if time.monotonic() > give_up:
            raise TimeoutError(f"The scene was not ready in {timeout:g} s.")
        pause(0.05)
