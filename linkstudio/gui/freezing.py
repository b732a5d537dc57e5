"""Freeze: keep the present curves as a ghost, to compare an edit with."""

from dataclasses import replace

from PySide6.QtWidgets import QPushButton

from linkstudio.gui.document import Document
from linkstudio.gui.widgets import button

TIP = "Keep the present traces and plots as dashed curves, to compare an edit with"


def freeze(document: Document) -> None:
    if not document.study.movement.circuit.moves:
        document.refused.emit("Nothing moves, so there are no curves to freeze.")
        return
    document.options.set(replace(document.options.current, frozen=document.study))
    document.announced.emit("Frozen. Edit the design, and the curves as they were stay dashed.")


def unfreeze(document: Document) -> None:
    document.options.set(replace(document.options.current, frozen=None))


def freeze_button(document: Document) -> QPushButton:
    """It stays down while there is a ghost."""

    def clicked() -> None:
        (freeze if document.options.current.frozen is None else unfreeze)(document)
        show()

    def show() -> None:
        made.setChecked(document.options.current.frozen is not None)

    made = button("Freeze", clicked, TIP)
    made.setCheckable(True)
    document.options.changed.connect(lambda _: show())
    document.opened.connect(show)
    show()
    return made
