"""The two handles that bound a fit along x."""

from collections.abc import Mapping

from PySide6.QtCore import QLineF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from labdaq.gui import theme
from labdaq.gui.results.picture import Ruler

Bounds = Mapping[str, float | None]
"""The values of a study's options, among them those that bound the fit."""
_REACH = 9
_GRIP = QRectF(-5, -14, 10, 28)


class FitRange:
    def __init__(self, names: tuple[str, str], bounds: Bounds) -> None:
        self._names = names
        self._ends = [bounds.get(name) for name in names]
        self._held: int | None = None
        self._before: float | None = None

    def pixels(self, x: Ruler) -> list[float]:
        """An end that is not set rests at the edge of the plot."""
        ends = zip(self._ends, x.pixels, strict=True)
        return [edge if end is None else x.pixel_of(end) for end, edge in ends]

    def handle_at(self, x: Ruler, pixel: float) -> int | None:
        distance, side = min((abs(at - pixel), side) for side, at in enumerate(self.pixels(x)))
        return side if distance <= _REACH else None

    def take(self, x: Ruler, pixel: float) -> bool:
        self._held = self.handle_at(x, pixel)
        if self._held is not None:
            self._before = self._ends[self._held]
        return self._held is not None

    def drag(self, x: Ruler, pixel: float) -> None:
        """The handles cannot cross."""
        if (side := self._held) is None:
            return
        other = self.pixels(x)[1 - side]
        pixel = max(pixel, other + _REACH) if side else min(pixel, other - _REACH)
        inside = x.pixels[0] < pixel < x.pixels[1]
        self._ends[side] = float(f"{x.value_at(pixel):.3g}") if inside else None

    def release(self) -> tuple[str, float | None] | None:
        """The option that was changed and its value, if any."""
        side, self._held = self._held, None
        if side is None or self._ends[side] == self._before:
            return None
        return self._names[side], self._ends[side]

    def paint(self, painter: QPainter, x: Ruler, y: Ruler) -> None:
        colours, (bottom, top) = theme.current(), y.pixels
        veil = QColor(colours.plot.muted)
        veil.setAlpha(45)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        for at, edge in zip(self.pixels(x), x.pixels, strict=True):
            painter.fillRect(QRectF(edge, top, at - edge, bottom - top).normalized(), veil)
            painter.setPen(QPen(QColor(colours.info), 1.5))
            painter.drawLine(QLineF(at, top, at, bottom))
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(QColor(colours.info))
            painter.drawRoundedRect(_GRIP.translated(at, (top + bottom) / 2), 3, 3)
