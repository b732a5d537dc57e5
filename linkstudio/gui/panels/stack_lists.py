"""The Stack panel's two lists: the links by layer, and the clashes with their cures."""

from collections.abc import Mapping, Sequence
from functools import partial

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtGui import QIcon, QPixmap
from PySide6.QtWidgets import (
    QAbstractItemView,
    QHeaderView,
    QListWidget,
    QPushButton,
    QSizePolicy,
    QTreeWidget,
    QTreeWidgetItem,
    QWidget,
)

from linkstudio.fabrication.stacking.stack import Clash, Cure, Stack
from linkstudio.gui.document import Document
from linkstudio.gui.widgets import button, choice, column, fill, label, row, with_properties
from linkstudio.model.edits import Part
from linkstudio.render.sketch.scene import link_hue

_LINK, _LAYER, _FIXED = range(3)  # the columns
_FREE = 0  # in the choice of a layer
_SWATCH = 10  # pixels


class LayerList(QWidget):
    """The front layer is first, as in the side view."""

    layers_wanted = Signal(object)  # by link, its layer, or None to free it

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._stack: Stack | None = None
        self._items: dict[str, QTreeWidgetItem] = {}
        self.table = with_properties(QTreeWidget(), rootIsDecorated=False, accessibleName="Links by layer")
        self.table.setHeaderLabels(["Link", "Layer", "Fixed"])
        self.table.setSelectionMode(QAbstractItemView.SelectionMode.ExtendedSelection)
        self.table.header().setStretchLastSection(False)
        self.table.header().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        self.table.header().setSectionResizeMode(_LINK, QHeaderView.ResizeMode.Stretch)
        self.table.itemSelectionChanged.connect(self._rows_chosen)
        self.table.itemChanged.connect(self._ticked)
        self.layer = choice({}, self._layer_chosen, "The layer of the selected links")
        self.free_all = button("Free all", self._free_all, "Let every link take the layer that suits the stack")
        layout = row(self.table, column(label("Put in"), self.layer, self.free_all, None), margin=4)
        layout.setStretchFactor(self.table, 1)
        self.setLayout(layout)
        document.selected.connect(self._show_selection)

    @property
    def _fixed(self) -> Mapping[str, int]:
        return self._document.design.fixed_layers

    @property
    def _chosen(self) -> list[str]:
        return [link for link in self._items if Part("link", link) in self._document.selection]

    def show_stack(self, stack: Stack) -> None:
        self._stack = stack
        theme = self._document.options.theme
        scrolled = self.table.verticalScrollBar().value()
        with QSignalBlocker(self.table):
            self.table.clear()
            self._items = {}
            for link, layer in sorted(stack.layers.items(), key=lambda each: -each[1]):
                own = {stack.part_layers[part.name] for part in stack.kit.parts if part.link == link}
                item = QTreeWidgetItem(self.table, [link, ", ".join(map(str, sorted(own | {layer})))])
                swatch = QPixmap(_SWATCH, _SWATCH)
                swatch.fill(theme.colour(link_hue(self._document.design, theme, link)))
                item.setIcon(_LINK, QIcon(swatch))
                item.setCheckState(_FIXED, Qt.CheckState.Checked if link in self._fixed else Qt.CheckState.Unchecked)
                self._items[link] = item
        self.table.doItemsLayout()
        self.table.verticalScrollBar().setValue(scrolled)
        self.free_all.setEnabled(bool(self._fixed))
        self._show_selection()

    def _show_selection(self) -> None:
        chosen = self._chosen
        with QSignalBlocker(self.table):
            for link, item in self._items.items():
                item.setSelected(link in chosen)
        count = self._stack.count if self._stack else 0
        layers = {_FREE: "Any layer"} | {layer: f"Layer {layer}" for layer in range(1, count + 2)}
        fill(self.layer, layers, self._fixed.get(chosen[0], _FREE) if chosen else _FREE)
        self.layer.setEnabled(bool(chosen))

    def _rows_chosen(self) -> None:
        links = self._document.design.links
        self._document.select(
            Part("link", link) for link, item in self._items.items() if item.isSelected() and link in links
        )

    def _ticked(self, item: QTreeWidgetItem) -> None:
        assert self._stack
        link = item.text(_LINK)
        is_fixed = item.checkState(_FIXED) == Qt.CheckState.Checked
        self.layers_wanted.emit({link: self._stack.layers[link] if is_fixed else None})

    def _layer_chosen(self, layer: int) -> None:
        self.layers_wanted.emit(dict.fromkeys(self._chosen, layer or None))

    def _free_all(self) -> None:
        self.layers_wanted.emit(dict.fromkeys(self._fixed))


class ClashList(QWidget):
    """The cures are those of the current clash."""

    clash_chosen = Signal(object)
    cure_chosen = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self._clashes: Sequence[Clash] = ()
        self.list = with_properties(QListWidget(), wordWrap=True, accessibleName="Clashes", minimumHeight=44)
        self.list.setAlternatingRowColors(True)
        self.list.setToolTip("Click a clash to see it")
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.list.setVerticalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        self.list.currentRowChanged.connect(self._chosen)
        self.list.itemClicked.connect(lambda _: self._chosen(self.list.currentRow()))
        self.buttons: list[QPushButton] = []
        self._cures = column()
        self._no_cure = label("No single change was found to cure it. Try other shapes or sizes.", "muted", wrap=True)
        layout = column(self.list, self._cures, self._no_cure, margin=4)
        layout.setSpacing(3)
        self.setLayout(layout)

    def show_clashes(self, clashes: Sequence[Clash]) -> None:
        self._clashes = clashes
        with QSignalBlocker(self.list):
            self.list.clear()
            self.list.addItems([clash.words for clash in clashes])
        self._offer(next((clash.cures for clash in clashes if clash.cures), ()))

    def _chosen(self, index: int) -> None:
        if index >= 0:
            self._offer(self._clashes[index].cures)
            self.clash_chosen.emit(self._clashes[index])

    def _offer(self, cures: Sequence[Cure]) -> None:
        for old in self.buttons:
            old.hide()
            old.deleteLater()
        self.buttons = []
        for cure in cures:
            made = button(cure.words.removesuffix(".").replace("&", "&&"), partial(self.cure_chosen.emit, cure))
            made.setStyleSheet("text-align: left; padding: 3px 8px")
            made.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
            self._cures.addWidget(made)
            self.buttons.append(made)
        self._no_cure.setVisible(not cures)
