"""How soon the window paints, and how long each page then holds its thread."""

import json
import os
import subprocess
import sys
import tempfile

from benchmarks.timing import show

_ROUNDS = 7
_PAINTED = """
import json, os, time
from PySide6.QtCore import QEvent, QObject, QTimer
from PySide6.QtWidgets import QApplication

times = {}

class Watcher(QObject):
    def eventFilter(self, watched, event):
        if event.type() == QEvent.Type.Paint and not times:
            times["painting"] = 0
            QTimer.singleShot(0, painted)
        return False

def painted():
    times["first paint"] = time.process_time()
    QTimer.singleShot(0, settled)

def settled():
    times["ready"] = time.process_time()
    for name in pages:
        began = time.thread_time()
        window.turn_to(name)
        QApplication.processEvents()
        times[name] = time.thread_time() - began
    print(json.dumps(times), flush=True)
    os._exit(0)

QApplication.instance().installEventFilter(watcher := Watcher())
QApplication.exec()
"""
_BARE = """
import pyqtgraph
app, window, pages = pyqtgraph.mkQApp(), pyqtgraph.PlotWidget(), ()
window.show()
"""
_OURS = """
import labdaq.cli
from labdaq.gui.app import open_window
window, pages = open_window(), ("measure", "bench", "analyse")
"""


def _cpu_times(opening: str) -> dict[str, float]:
    """From the start of a new interpreter, with no settings."""
    with tempfile.TemporaryDirectory() as home:
        environment = {"QT_QPA_PLATFORM": "offscreen", **os.environ, "LABDAQ_HOME": home}
        command = [sys.executable, "-c", opening + _PAINTED]
        done = subprocess.run(command, env=environment, capture_output=True, check=True)
    times: dict[str, float] = json.loads(done.stdout)
    return times


def main() -> None:
    rounds = [(_cpu_times(_BARE), _cpu_times(_OURS)) for _ in range(_ROUNDS)]
    bare = min(peer["first paint"] for peer, _ in rounds)
    ours = {name: min(own[name] for _, own in rounds) for name in rounds[0][1]}

    def against_bare(seconds: float) -> str:
        return f"{seconds / bare:.2f}× ({seconds * 1e3:.0f} ms, {bare * 1e3:.0f} ms)"

    painted = ours["first paint"]
    what = "First paint, against a bare pyqtgraph window"
    show(what, against_bare(painted), "within 2×", painted <= 2 * bare)
    show("Safety bar up and runs looked for, against the same", against_bare(ours["ready"]))
    for name in ("measure", "bench", "analyse"):
        show(f"First turn to {name.title()}", f"{ours[name] * 1e3:.0f} ms")


if __name__ == "__main__":
    main()
