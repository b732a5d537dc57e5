"""The best result of four, six and eight links, side by side, with what the further links buy."""

from PySide6.QtCore import QRect, QSize, Qt
from PySide6.QtGui import QPainter, QPaintEvent, QPixmap
from PySide6.QtWidgets import QAbstractButton, QSizePolicy, QWidget

from linkstudio.gui.options import OptionStore
from linkstudio.gui.widgets import row
from linkstudio.gui.wizards.cards import Cards
from linkstudio.render import painting
from linkstudio.synthesis.comparing import best_rows, gains, is_faulty, link_count, miss_text
from linkstudio.synthesis.limits import FOUR_BAR
from linkstudio.synthesis.result import Solution

_MOST_LINKS = 8

# In pixels
_PICTURE_HEIGHT = 72
_LINE = 16
_PADDING = 4
_NARROWEST = 96


class _Tile(QAbstractButton):
    """Its count of links; and once there is a result, its picture, its layout, its error and its gain."""

    def __init__(self, count: int, options: OptionStore) -> None:
        super().__init__()
        self._options = options
        self.setText(f"{count} links")
        self.setAccessibleName(f"The best of {count} links")
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        self.setMinimumWidth(_NARROWEST)
        self.row: int | None = None  # of the cards
        self.is_chosen = False
        self.picture = QPixmap()
        self.lines: list[tuple[str, str]] = []  # words, and their colour

    def sizeHint(self) -> QSize:
        return QSize(_NARROWEST, _PICTURE_HEIGHT + 4 * _LINE + 2 * _PADDING)

    @property
    def picture_size(self) -> QSize:
        return QSize(self.width() - 2 * _PADDING, _PICTURE_HEIGHT)

    def paintEvent(self, event: QPaintEvent) -> None:
        theme = self._options.theme
        width = self.width() - 2 * _PADDING
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), theme.colour("paper"))
            if self.row is not None:
                painter.drawPixmap(_PADDING, _PADDING + _LINE, self.picture)
            painter.setPen(theme.pen("accent", 3) if self.is_chosen else theme.pen("line", 1))
            painter.drawRect(self.rect().adjusted(0, 0, -1, -1))
            if self.hasFocus():
                painter.fillRect(self.rect(), theme.colour("accent", 0.08))
            for number, (words, colour) in enumerate([(self.text(), "text"), *self.lines]):
                top = _PADDING + number * _LINE + (_PICTURE_HEIGHT if number else 0)
                painter.setFont(painting.font(11, bold=number == 0 or colour == "green"))
                painter.setPen(theme.colour(colour))
                fitted = painter.fontMetrics().elidedText(words, Qt.TextElideMode.ElideRight, width)
                painter.drawText(QRect(_PADDING, top, width, _LINE), Qt.AlignmentFlag.AlignCenter, fitted)


def _lines(solution: Solution, gain: str) -> list[tuple[str, str]]:
    if is_faulty(solution):
        colour = "red"
    else:
        colour = "muted" if gain.startswith("no closer") else "green"
    layout = solution.details.get("layout", "Four-bar").removeprefix("Eight-bar ")  # the tile's heading says that
    return [(layout, "text"), (miss_text(solution), "text"), (gain, colour)]


class BestOfEach(QWidget):
    """Another view of the `cards`. A click on a tile chooses its card, and then each better one of as many links."""

    def __init__(self, cards: Cards, options: OptionStore) -> None:
        super().__init__()
        self._cards = cards
        self.tiles = {count: _Tile(count, options) for count in range(FOUR_BAR, _MOST_LINKS + 1, 2)}
        for tile in self.tiles.values():
            tile.clicked.connect(lambda _=False, tile=tile: cards.follow(tile.row))
        self.setLayout(row(*self.tiles.values()))
        cards.timer.timeout.connect(self._paint_pictures)
        cards.currentRowChanged.connect(self._mark_chosen)
        self.hide()

    def show_best(self, most_links: int, is_searching: bool) -> None:
        solutions = self._cards.solutions
        rows = best_rows(solutions)
        gained = gains(solutions)
        for count, tile in self.tiles.items():
            tile.setVisible(count <= most_links)
            tile.row = rows.get(count)
            tile.setEnabled(tile.row is not None)
            if tile.row is None:
                tile.lines = [("searching…" if is_searching else "none found", "muted")]
            else:
                tile.lines = _lines(solutions[tile.row], gained[count])
            tile.setToolTip("\n".join(words for words, _ in tile.lines if words))
        self.setVisible(most_links > FOUR_BAR)
        self._mark_chosen()
        self._paint_pictures()

    def _mark_chosen(self) -> None:
        chosen = self._cards.chosen
        for count, tile in self.tiles.items():
            tile.is_chosen = chosen is not None and link_count(chosen) == count
            tile.update()

    def _paint_pictures(self) -> None:
        for tile in self.tiles.values():
            if tile.row is not None and tile.isVisible():
                tile.picture = self._cards.picture(tile.row, tile.picture_size)
                tile.update()
