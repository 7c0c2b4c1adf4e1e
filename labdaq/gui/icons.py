"""Icons drawn from strokes, so that they follow the theme and stay sharp at any scale."""

from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QColor, QIcon, QPainter, QPen, QPixmap

from labdaq.gui.theme import LIGHT

_GRID, _SCALE = 24, 4
_STROKES = {
    "home": ["3,12 12,4 21,12", "6,10 6,20 10,20 10,15 14,15 14,20 18,20 18,10"],
    "bench": ["2,6 22,6 22,18 2,18 2,6", "5,9 13,9 13,14 5,14 5,9", "17,10 19,10", "17,14 19,14"],
    "measure": ["14,2 5,14 11,14 10,22 19,10 13,10 14,2"],
    "watch": ["2,12 7,12 10,4 14,20 17,12 22,12"],
    "analyse": ["3,3 3,21 21,21", "7,5 8,10 11,14 15,16 21,17"],
}


def page_icon(name: str, ink: str, paper: str = "transparent") -> QIcon:
    picture = QPixmap(_GRID * _SCALE, _GRID * _SCALE)
    picture.fill(QColor(paper))
    pen = QPen(QColor(ink), 1.7)
    pen.setCapStyle(Qt.PenCapStyle.RoundCap)
    pen.setJoinStyle(Qt.PenJoinStyle.RoundJoin)
    with QPainter(picture) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.scale(_SCALE, _SCALE)
        painter.setPen(pen)
        for stroke in _STROKES[name]:
            corners = (corner.split(",") for corner in stroke.split())
            painter.drawPolyline([QPointF(float(x), float(y)) for x, y in corners])
    return QIcon(picture)


def application_icon() -> QIcon:
    return page_icon("measure", LIGHT.plot.background, LIGHT.info)
