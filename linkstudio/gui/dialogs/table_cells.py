"""The cells of a table as its preview shows them: what is read stands out from what is skipped."""

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt
from PySide6.QtGui import QFont, QPalette

from linkstudio.files.tables.cells import LONGEST_CELL, MOST_COLUMNS
from linkstudio.files.tables.steps import Reading

_Index = QModelIndex | QPersistentModelIndex
_ROOT = QModelIndex()
_TINT = 0.22  # of the highlight colour, behind the cells that are read


class CellsModel(QAbstractTableModel):
    """Cells are fetched as they come into view, so a long table shows as quickly as a short one."""

    def __init__(self, palette: QPalette) -> None:
        super().__init__()
        self._tint = palette.highlight().color()
        self._tint.setAlphaF(_TINT)
        self._faint = palette.placeholderText().color()
        self._bold = QFont()
        self._bold.setBold(True)
        self.show(Reading())

    def show(self, reading: Reading) -> None:
        self.beginResetModel()
        self._grid = reading.grid
        self._width = min(self._grid.width, MOST_COLUMNS) if self._grid else 0
        self._rows = set(reading.rows)
        self._header = reading.block.header.rows if reading.block else []
        self._roles = {place: role for role, place in reading.places.items()}
        self.endResetModel()

    def rowCount(self, parent: _Index = _ROOT) -> int:
        return len(self._grid.rows) if self._grid else 0

    def columnCount(self, parent: _Index = _ROOT) -> int:
        return self._width

    def data(self, index: _Index, role: int = Qt.ItemDataRole.DisplayRole) -> object:
        is_read = index.row() in self._rows and index.column() in self._roles
        is_header = index.row() in self._header
        if role == Qt.ItemDataRole.DisplayRole and self._grid:
            return self._grid.cell(index.row(), index.column())[:LONGEST_CELL]
        if role == Qt.ItemDataRole.BackgroundRole and is_read:
            return self._tint
        if role == Qt.ItemDataRole.ForegroundRole and self._rows and not is_read and not is_header:
            return self._faint
        if role == Qt.ItemDataRole.FontRole and is_header:
            return self._bold
        return None

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Qt.ItemDataRole.DisplayRole) -> object:
        if role != Qt.ItemDataRole.DisplayRole or not self._grid:
            return None
        if orientation == Qt.Orientation.Vertical:
            return str(self._grid.numbers[section])
        return f"{section + 1}: {self._roles[section]}" if section in self._roles else str(section + 1)
