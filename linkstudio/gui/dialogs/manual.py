"""The manual's window: its contents or the results of a search, beside the page."""

from typing import NamedTuple

from PySide6.QtCore import QSize, Qt, QTimer, QUrl
from PySide6.QtGui import QDesktopServices, QKeySequence, QShortcut
from PySide6.QtWidgets import QDialog, QLineEdit, QListWidget, QListWidgetItem, QToolButton, QWidget

from linkstudio.gui.dialogs.manual_pages import pages, search
from linkstudio.gui.dialogs.manual_view import ManualView
from linkstudio.gui.icons import icon
from linkstudio.gui.options import OptionStore
from linkstudio.gui.widgets import column, fit_on_screen, holder, row, with_properties

_FIRST_SIZE = QSize(1120, 820)  # if the screen has room
_SIDE_WIDTH = 270  # pixels
_ADDRESS = Qt.ItemDataRole.UserRole


class _Place(NamedTuple):
    page: str
    scrolled: int


class Manual(QDialog):
    """It is not modal, so that the tutorial can be followed beside it."""

    def __init__(self, parent: QWidget, options: OptionStore) -> None:
        super().__init__(parent, Qt.WindowType.Window)
        self._options = options
        self._visited: list[_Place] = []
        self.page = ""

        self.search = QLineEdit(placeholderText="Search the manual", clearButtonEnabled=True)
        self.search.setAccessibleName("Search")
        self.back = with_properties(QToolButton(), toolTip="Back", accessibleName="Back", enabled=False)
        self.back.setIcon(icon("arrow-left"))
        self.back.setShortcut(QKeySequence.StandardKey.Back)
        self.list = with_properties(QListWidget(), accessibleName="Contents", wordWrap=True, spacing=2)
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.view = ManualView()
        side = holder(column(row(self.back, self.search), self.list))
        side.setFixedWidth(_SIDE_WIDTH)
        self.setLayout(row(side, self.view, margin=8))
        fit_on_screen(self, _FIRST_SIZE)

        self.back.clicked.connect(self._go_back)
        self.search.textChanged.connect(self._fill_list)
        self.search.returnPressed.connect(self._next_result)
        self.list.currentItemChanged.connect(self._item_chosen)
        self.view.anchorClicked.connect(self._follow)
        options.changed.connect(self._follow_theme)
        QShortcut(QKeySequence.StandardKey.Find, self).activated.connect(self._focus_search)

    def go(self, address: str) -> None:
        """To a page, or to a heading of one, as in ``sketching.md#locks``."""
        page, _, heading = address.partition("#")
        page = page or self.page
        if page not in pages():
            self.view.setPlainText(f"The manual's page {page} is missing from this installation.")
            return
        if self.page:
            self._visited.append(self._place)
            self.back.setEnabled(True)
        self._show_page(page)
        self.view.scroll_to(heading, self.search.text().split())

    @property
    def _place(self) -> _Place:
        return _Place(self.page, self.view.verticalScrollBar().value())

    def _show_page(self, page: str) -> None:
        is_new = page != self.page
        self.page = page
        self.setWindowTitle(f"{pages()[page].title} – LinkStudio Manual")
        self.view.show_markdown(pages()[page].markdown, self._options.theme)
        if is_new and not self.search.text().strip():
            self._fill_list()

    def _return_to(self, place: _Place) -> None:
        self._show_page(place.page)
        self.view.verticalScrollBar().setValue(place.scrolled)

    def _go_back(self) -> None:
        self._return_to(self._visited.pop())
        self.back.setEnabled(bool(self._visited))

    def _follow(self, link: QUrl) -> None:
        if link.scheme() in ("http", "https"):
            QDesktopServices.openUrl(link)
        else:
            self.go(link.toString())

    def _follow_theme(self, option: str) -> None:
        if option == "dark" and self.page:
            self._return_to(self._place)

    def _focus_search(self) -> None:
        self.search.setFocus()
        self.search.selectAll()

    def _fill_list(self) -> None:
        self.list.blockSignals(True)
        self.list.clear()
        if words := self.search.text().split():
            self._list_results(words)
        else:
            self._list_contents()
            self.view.setExtraSelections([])
        self.list.blockSignals(False)

    def _list_contents(self) -> None:
        """Every page, and the headings of the one on show."""
        for name, page in pages().items():
            item = self._add_item(page.title, name, bold=True)
            if name == self.page:
                self.list.setCurrentItem(item)
                for section in page.sections[1:]:
                    self._add_item(f"    {section.heading}", section.address)

    def _list_results(self, words: list[str]) -> None:
        for section in search(" ".join(words)):
            where = " › ".join(dict.fromkeys([pages()[section.page].title, section.heading]))
            self._add_item(where, section.address, bold=True)
            excerpt = self._add_item(section.excerpt(words[0]), section.address)
            excerpt.setFlags(Qt.ItemFlag.NoItemFlags)
            excerpt.setForeground(self._options.theme.colour("muted"))
        if not self.list.count():
            self._add_item("No section has all those words.", "").setFlags(Qt.ItemFlag.NoItemFlags)

    def _add_item(self, text: str, address: str, bold: bool = False) -> QListWidgetItem:
        item = QListWidgetItem(text, self.list)
        item.setData(_ADDRESS, address)
        font = item.font()
        font.setBold(bold)
        item.setFont(font)
        return item

    def _next_result(self) -> None:
        rows = [row for row in range(self.list.count()) if self.list.item(row).flags() & Qt.ItemFlag.ItemIsEnabled]
        if rows:
            self.list.setCurrentRow(next((row for row in rows if row > self.list.currentRow()), rows[0]))

    def _item_chosen(self, item: QListWidgetItem | None) -> None:
        """Going to another page fills the list anew, which must wait until the list has finished with the click."""
        if item:
            address = item.data(_ADDRESS)
            QTimer.singleShot(0, self, lambda: self.go(address))
