"""What the inspector's groups of rows share."""

from linkstudio.gui.document import Document
from linkstudio.gui.panels.form import Form
from linkstudio.model.design import Design


class Rows:
    """Fills a form. The rows read the document's design whenever they are shown, so they outlast most edits."""

    def __init__(self, form: Form, document: Document, name: str = "") -> None:
        self._form = form
        self._document = document
        self._name = name  # of the part that they describe, if they are of one

    @property
    def _design(self) -> Design:
        return self._document.design
