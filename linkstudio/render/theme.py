"""Colours by role, light and dark. The named hues follow Okabe and Ito (2008), which colour-blind eyes tell apart."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QPalette, QPen
from PySide6.QtWidgets import QApplication

from linkstudio.bundled import RESOURCES
from linkstudio.render.hues import LINK_HUES


@dataclass(frozen=True, eq=False)
class Theme:
    dark: bool
    colours: Mapping[str, str]
    links: tuple[str, ...]

    def colour(self, role: str, alpha: float = 1.0) -> QColor:
        """A role's colour; a literal such as ``#rrggbb`` passes through."""
        return _colour(self.colours.get(role, role), alpha)

    def pen(self, role: str, width: float = 1.0, alpha: float = 1.0, dashed: bool = False) -> QPen:
        return _pen(self.colours.get(role, role), width, alpha, dashed)


@cache
def _colour(name: str, alpha: float) -> QColor:
    colour = QColor(name)
    colour.setAlphaF(alpha)
    return colour


@cache
def _pen(name: str, width: float, alpha: float, dashed: bool) -> QPen:
    style = Qt.PenStyle.DashLine if dashed else Qt.PenStyle.SolidLine
    return QPen(_colour(name, alpha), width, style, Qt.PenCapStyle.FlatCap, Qt.PenJoinStyle.BevelJoin)


LIGHT = Theme(
    dark=False,
    colours={
        "paper": "#ffffff",
        "window": "#f3f4f6",
        "line": "#d5d9df",
        "grid": "#eef0f3",
        "axis": "#dde1e7",
        "text": "#1f2630",
        "muted": "#667080",
        "accent": "#1668c9",
        "warning": "#fdf3d9",
        "unmet": "#f6dcc7",
        "blue": "#0072b2",
        "orange": "#dd9500",
        "green": "#009e73",
        "pink": "#c5679c",
        "sky": "#4aa8de",
        "red": "#d55e00",
        "yellow": "#b5a800",
    },
    links=LINK_HUES,
)
DARK = Theme(
    dark=True,
    colours={
        "paper": "#1b1f26",
        "window": "#252a33",
        "line": "#3b424e",
        "grid": "#232830",
        "axis": "#313843",
        "text": "#e3e7ed",
        "muted": "#99a3b2",
        "accent": "#5aa5ff",
        "warning": "#4a3f22",
        "unmet": "#4d352d",
        "blue": "#5aa9e6",
        "orange": "#f0b030",
        "green": "#2fc596",
        "pink": "#e08fbc",
        "sky": "#a0dcf5",
        "red": "#ff8447",
        "yellow": "#f0e442",
    },
    links=("#6ea3dc", "#74bfab", "#dcb169", "#ab9cd8", "#d99aa3", "#9bb873", "#8fadc4"),
)

_SHEET = """
QToolBar {{ border: none; spacing: 2px; padding: 3px; }}
QToolBar::separator {{ background: {line}; width: 1px; height: 1px; margin: 5px; }}
QToolButton {{ border: 1px solid transparent; border-radius: 5px; padding: 3px; }}
QToolButton:hover {{ background: {axis}; }}
QToolButton:checked {{ background: {line}; }}
QToolButton:focus {{ border-color: {accent}; }}
QToolButton::menu-indicator {{ image: none; }}
QToolButton[role="workspace"] {{ padding: 4px 10px; }}
QToolButton[role="workspace"]:checked {{ background: {accent}; color: {paper}; }}
QDockWidget {{ font-weight: 600; }}
QDockWidget {{ titlebar-close-icon: url("{icons}/dock-close.svg"); }}
QDockWidget {{ titlebar-normal-icon: url("{icons}/dock-float.svg"); }}
QFileDialog #backButton {{ qproperty-icon: url("{icons}/folder-back.svg"); }}
QFileDialog #forwardButton {{ qproperty-icon: url("{icons}/folder-forward.svg"); }}
QFileDialog #toParentButton {{ qproperty-icon: url("{icons}/folder-up.svg"); }}
QDockWidget::title {{ padding: 5px 8px; }}
QMainWindow::separator {{ background: {line}; width: 1px; height: 1px; margin: 1px; }}
QStatusBar {{ border-top: 1px solid {line}; }}
QStatusBar::item {{ border: none; }}
QToolTip {{ background: {paper}; color: {text}; border: 1px solid {line}; padding: 4px; }}
QCheckBox::indicator:unchecked, QAbstractItemView::indicator:unchecked {{
    border: 1px solid {muted}; border-radius: 2px; width: 12px; height: 12px;
}}
QMenu::item {{ padding: 3px 20px 3px 8px; border: none; }}
QMenu::item:selected {{ background: {accent}; color: {paper}; }}
QMenu::icon, QMenu::indicator {{ left: 5px; }}
QMenu::indicator:unchecked {{ border: 1px solid {muted}; border-radius: 2px; width: 12px; height: 12px; }}
QMenu::indicator:exclusive:unchecked {{ border-radius: 7px; }}
QRadioButton::indicator:unchecked {{ border: 1px solid {muted}; border-radius: 7px; width: 12px; height: 12px; }}
QRadioButton::indicator:checked {{ border: 4px solid {accent}; border-radius: 7px; width: 6px; height: 6px; }}
QRadioButton::indicator:disabled {{ border-color: {line}; }}
QSlider::groove:horizontal {{ background: {line}; height: 4px; border-radius: 2px; }}
QSlider::sub-page:horizontal {{ background: {accent}; border-radius: 2px; }}
QSlider::handle:horizontal {{ background: {muted}; width: 12px; margin: -4px 0; border-radius: 6px; }}
QSlider::handle:horizontal:focus, QSlider::handle:horizontal:hover {{ background: {accent}; }}
QSlider::handle:horizontal:disabled {{ background: {line}; }}
QLabel[role="muted"] {{ color: {muted}; }}
QLabel[role="heading"] {{ font-weight: 600; }}
QLabel[role="problem"] {{ background: {warning}; border-radius: 5px; padding: 7px; }}
QLabel[role="unmet"] {{ background: {unmet}; border-left: 3px solid {red}; padding: 7px; }}
"""


def apply(theme: Theme) -> None:
    """Dress the whole application."""
    application = QApplication.instance()
    assert isinstance(application, QApplication)
    sheet = _SHEET.format(icons=(RESOURCES / "icons").as_posix(), **theme.colours)
    if application.styleSheet() == sheet:
        return
    role = QPalette.ColorRole
    palette = QPalette(theme.colour("window"), theme.colour("window"))
    for name, roles in {
        "paper": (role.Base, role.HighlightedText, role.ToolTipBase),
        "grid": (role.AlternateBase,),
        "text": (role.Text, role.WindowText, role.ButtonText, role.ToolTipText),
        "muted": (role.PlaceholderText,),
        "accent": (role.Highlight, role.Link, role.Accent),
    }.items():
        for each in roles:
            palette.setColor(each, theme.colour(name))
    for each in (role.Text, role.WindowText, role.ButtonText):
        palette.setColor(QPalette.ColorGroup.Disabled, each, theme.colour("muted", 0.6))
    application.setStyleSheet("")  # Qt takes three times as long to go straight from one sheet to another
    application.setPalette(palette)
    application.setStyleSheet(sheet)
