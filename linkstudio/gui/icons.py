"""Icons: the mechanism tools' own SVG files, and Phosphor's for everything else."""

import json
from functools import cache
from importlib.util import find_spec
from pathlib import Path

from PySide6.QtCore import QByteArray, QRect, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QFont, QFontDatabase, QIcon, QIconEngine, QPainter, QPalette, QPixmap
from PySide6.QtSvg import QSvgRenderer
from PySide6.QtWidgets import QApplication

from linkstudio.bundled import RESOURCES

_GLYPH_SIZE = 0.875  # of the icon's height


class _Engine(QIconEngine):
    """Paints when asked, so an icon is sharp at any scale and takes the theme's text colour."""

    def __init__(self, name: str) -> None:
        super().__init__()
        self._name = name

    def clone(self) -> QIconEngine:
        return _Engine(self._name)

    def paint(self, painter: QPainter, rect: QRect, mode: QIcon.Mode, state: QIcon.State) -> None:
        painter.drawPixmap(rect, self.pixmap(rect.size() * painter.device().devicePixelRatioF(), mode, state))

    def pixmap(self, size: QSize, mode: QIcon.Mode, state: QIcon.State) -> QPixmap:
        colour = QApplication.palette().color(QPalette.ColorRole.WindowText).name()
        return _rendered(self._name, size.width(), size.height(), colour, mode == QIcon.Mode.Disabled)


@cache
def _rendered(name: str, width: int, height: int, colour: str, faint: bool) -> QPixmap:
    pixmap = QPixmap(width, height)
    pixmap.fill(Qt.GlobalColor.transparent)
    with QPainter(pixmap) as painter:
        painter.setOpacity(0.35 if faint else 1.0)
        path = RESOURCES / "icons" / f"{name}.svg"
        if path.exists():
            drawing = path.read_bytes().replace(b"currentColor", colour.encode())
            QSvgRenderer(QByteArray(drawing)).render(painter, QRectF(0, 0, width, height))
        else:
            family, glyphs = _phosphor()
            font = QFont(family)
            font.setPixelSize(max(1, round(_GLYPH_SIZE * height)))
            font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
            painter.setFont(font)
            painter.setPen(QColor(colour))
            painter.drawText(pixmap.rect(), Qt.AlignmentFlag.AlignCenter, chr(int(glyphs[name], 16)))
    return pixmap


@cache
def _phosphor() -> tuple[str, dict[str, str]]:
    """The font's family, and each icon's code. They are qtawesome's, which would load eleven more fonts if imported."""
    package = find_spec("qtawesome")
    assert package
    assert package.submodule_search_locations
    fonts = Path(package.submodule_search_locations[0], "fonts")
    number = QFontDatabase.addApplicationFontFromData(max(fonts.glob("phosphor*.ttf")).read_bytes())
    glyphs = json.loads(max(fonts.glob("phosphor*.json")).read_bytes())
    return QFontDatabase.applicationFontFamilies(number)[0], glyphs


@cache
def icon(name: str) -> QIcon:
    return QIcon(_Engine(name))
