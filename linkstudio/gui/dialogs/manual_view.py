"""One page of the manual. Qt reads the Markdown; this gives it margins, colours and pictures that fit."""

from collections.abc import Iterator, Sequence

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import (
    QFont,
    QFontDatabase,
    QImage,
    QResizeEvent,
    QTextBlock,
    QTextBlockFormat,
    QTextCursor,
    QTextDocument,
    QTextFormat,
    QTextFrameFormat,
    QTextTable,
)
from PySide6.QtWidgets import QTextBrowser, QTextEdit

from linkstudio.bundled import DOCS
from linkstudio.gui.dialogs.manual_pages import anchor
from linkstudio.gui.widgets import with_properties
from linkstudio.render.theme import LIGHT, Theme

_MARKDOWN = QTextDocument.MarkdownFeature.MarkdownDialectGitHub | QTextDocument.MarkdownFeature.MarkdownNoHTML
_LINE_HEIGHT = 125  # per cent

# In pixels
_TEXT, _CODE = 15, 13
_HEADINGS = {1: 28, 2: 20}  # by level; lower ones are only bold
_MARGIN = 24
_WIDEST = 860  # longer lines are hard to follow
_GAP = 10  # between paragraphs


class ManualView(QTextBrowser):
    def __init__(self) -> None:
        super().__init__()
        with_properties(self, openLinks=False, accessibleName="The page")
        self._theme = LIGHT
        self._pictures: list[QTextCursor] = []  # each selects one
        self._picture_room = 0
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)  # everything wraps
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)  # or its coming would move the text
        font = self.font()
        font.setPixelSize(_TEXT)
        self.setFont(font)

    def show_markdown(self, markdown: str, theme: Theme) -> None:
        self._theme = theme
        self._pictures = []
        self._picture_room = 0
        self.setExtraSelections([])
        document = self.document()
        document.setMarkdown(markdown, _MARKDOWN)
        whole = QTextCursor(document)
        whole.beginEditBlock()  # so that it is laid out once
        for block in self._blocks():
            self._style_block(block)
            self._style_words(block)
        for frame in document.rootFrame().childFrames():
            if isinstance(frame, QTextTable):
                self._style_table(frame)
        whole.endEditBlock()
        self._fit()
        document.documentLayout().documentSize()  # lays it all out now, so that the scroll bar reaches its end

    def scroll_to(self, name: str, words: Sequence[str] = ()) -> None:
        """To the heading that has this anchor, and on to the first of the words below it. All of them are marked."""
        headings = (block for block in self._blocks() if block.blockFormat().headingLevel())
        heading = next((block for block in headings if anchor(block.text()) == name), self.document().begin())
        layout = self.document().documentLayout()
        top = layout.blockBoundingRect(heading).top()
        found = [cursor for word in words for cursor in self._places_of(word)]
        below = [cursor for cursor in found if cursor.position() >= heading.position()]
        if below:
            first = min(below, key=QTextCursor.position)
            top = max(top, layout.blockBoundingRect(first.block()).top() - self.viewport().height() / 2)
        self.verticalScrollBar().setValue(round(top) - _MARGIN)
        marks = []
        for cursor in found:
            mark = QTextEdit.ExtraSelection()
            mark.cursor = cursor
            mark.format.setBackground(self._theme.colour("orange", 0.4))
            marks.append(mark)
        self.setExtraSelections(marks)

    def _places_of(self, word: str) -> Iterator[QTextCursor]:
        cursor = self.document().find(word)
        while not cursor.isNull():
            yield cursor
            cursor = self.document().find(word, cursor)

    def _blocks(self) -> Iterator[QTextBlock]:
        block = self.document().begin()
        while block.isValid():
            yield block
            block = block.next()

    def _style_block(self, block: QTextBlock) -> None:
        cursor = QTextCursor(block)
        style = block.blockFormat()
        above = below = 0
        if style.headingLevel():
            above = 0 if style.headingLevel() == 1 else 2 * _GAP
            below = _GAP
        elif _is_code(block):
            style.setBackground(self._theme.colour("window"))
            style.setNonBreakableLines(False)
            below = 0 if _is_code(block.next()) else _GAP
        elif not cursor.currentTable():
            below = _GAP // 2 if block.textList() and block.next().textList() else _GAP
            if block.text().strip() != "\N{OBJECT REPLACEMENT CHARACTER}":  # a picture's line is high enough
                style.setLineHeight(_LINE_HEIGHT, QTextBlockFormat.LineHeightTypes.ProportionalHeight.value)
        style.setTopMargin(above)
        style.setBottomMargin(below)
        cursor.setBlockFormat(style)

    def _style_words(self, block: QTextBlock) -> None:
        level = block.blockFormat().headingLevel()
        for run in block.textFormats():
            cursor = QTextCursor(block)
            cursor.setPosition(block.position() + run.start)
            cursor.setPosition(block.position() + run.start + run.length, QTextCursor.MoveMode.KeepAnchor)
            style = run.format
            if style.isImageFormat():
                self._pictures.append(cursor)
                continue
            is_code = _is_code(block) or style.fontFixedPitch()
            if is_code:
                style.setFontFamilies([QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont).family()])
                style.setBackground(self._theme.colour("window"))
            if level or is_code:
                style.clearProperty(QTextFormat.Property.FontSizeAdjustment)
                style.clearProperty(QTextFormat.Property.FontPointSize)
                style.setProperty(QTextFormat.Property.FontPixelSize, _HEADINGS.get(level, _TEXT) if level else _CODE)
            if style.isAnchor():
                style.setForeground(self._theme.colour("accent"))
            cursor.setCharFormat(style)

    def _style_table(self, table: QTextTable) -> None:
        style = table.format()
        style.setBorderCollapse(True)
        style.setBorder(1)
        style.setBorderStyle(QTextFrameFormat.BorderStyle.BorderStyle_Solid)
        style.setBorderBrush(self._theme.colour("line"))
        style.setCellSpacing(0)
        style.setCellPadding(6)
        style.setBottomMargin(_GAP)
        table.setFormat(style)
        for column in range(table.columns()):
            cell = table.cellAt(0, column)
            head = cell.format()
            head.setBackground(self._theme.colour("window"))
            head.setFontWeight(QFont.Weight.Bold)
            cell.setFormat(head)

    def _fit(self) -> None:
        """Centre the column of text, and shrink the pictures to it. Qt's own shrinking would make them ragged."""
        side = max(_MARGIN, (self.viewport().width() - _WIDEST) // 2)
        root = self.document().rootFrame()
        margins = root.frameFormat()
        margins.setMargin(_MARGIN)
        margins.setLeftMargin(side)
        margins.setRightMargin(side)
        room = self.viewport().width() - 2 * side - 1
        if room != self._picture_room:
            self._picture_room = room
            for cursor in self._pictures:
                self._fit_picture(cursor, room)
        root.setFrameFormat(margins)

    def _fit_picture(self, cursor: QTextCursor, room: int) -> None:
        style = cursor.charFormat().toImageFormat()
        picture = QImage(str(DOCS / style.name()))
        if picture.isNull():
            return
        width = min(picture.width(), room)
        style.setWidth(width)
        style.setHeight(width * picture.height() / picture.width())
        sharp = picture.scaledToWidth(
            round(width * self.devicePixelRatioF()), Qt.TransformationMode.SmoothTransformation
        )
        self.document().addResource(QTextDocument.ResourceType.ImageResource, QUrl(style.name()), sharp)
        cursor.setCharFormat(style)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit()


def _is_code(block: QTextBlock) -> bool:
    return block.isValid() and block.blockFormat().hasProperty(QTextFormat.Property.BlockCodeFence)
