"""Any `Result` on screen: its values, warnings, figures and tables."""

from labdaq.gui.results.view import ResultView

__all__ = ["ResultView"]
