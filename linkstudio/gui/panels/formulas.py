"""Pages of typeset formulas."""

from PySide6.QtWidgets import QTextBrowser

from linkstudio.analysis.fourbar import typeset
from linkstudio.gui.widgets import with_properties


def text_browser(name: str) -> QTextBrowser:
    return with_properties(QTextBrowser(openLinks=False), accessibleName=name)


def show_html(browser: QTextBrowser, text: str) -> None:
    """Replace the text, and stay at the same place in it."""
    place = browser.verticalScrollBar().value()
    browser.setHtml(text)
    browser.verticalScrollBar().setValue(place)


def formula(python: str) -> str:
    """A formula in Python's notation, as a paragraph of HTML."""
    return f'<p style="font-family: serif; font-size: 14px; margin: 3px 0 3px 10px">{typeset.rich(python)}</p>'
