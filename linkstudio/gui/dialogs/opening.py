"""A window's dialogs. Each is imported and made when it is first opened, and then keeps what the user entered."""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QDialog, QMessageBox, QWidget

from linkstudio import __version__
from linkstudio.gui.actions import Actions
from linkstudio.gui.document import Document
from linkstudio.gui.file_commands import FileCommands

if TYPE_CHECKING:
    from linkstudio.gui.dialogs.export import ExportDialog
    from linkstudio.gui.dialogs.gallery import Gallery
    from linkstudio.gui.dialogs.palette import Palette
    from linkstudio.gui.dialogs.shortcuts import Shortcuts

_ABOUT = f"LinkStudio {__version__}\nDraw, animate, analyse and synthesise linkages.\n\nIt uses Qt, under the LGPL."


class Dialogs:
    def __init__(self, parent: QWidget, document: Document, files: FileCommands, actions: Actions) -> None:
        self._parent = parent
        self._document = document
        self._files = files
        self._actions = actions
        self.opened: set[QDialog] = set()  # now or earlier

    @cached_property
    def gallery(self) -> Gallery:
        from linkstudio.gui.dialogs.gallery import Gallery

        return Gallery(self._parent, self._document.options, self._files.open_example)

    @cached_property
    def export(self) -> ExportDialog:
        from linkstudio.gui.dialogs.export import ExportDialog

        return ExportDialog(self._parent, self._document, self._files)

    @cached_property
    def palette(self) -> Palette:
        from linkstudio.gui.dialogs.palette import Palette

        return Palette(self._parent, self._actions.listings, self._files.open_example)

    @cached_property
    def shortcuts(self) -> Shortcuts:
        from linkstudio.gui.dialogs.shortcuts import Shortcuts

        return Shortcuts(self._parent, self._actions.listings)

    def show_gallery(self) -> None:
        self._show(self.gallery)

    def show_export(self, view: str = "") -> None:
        """With `view` chosen, or else the view that was chosen last."""
        self._show(self.export)
        if view:
            self.export.choose(view)

    def show_palette(self) -> None:
        self._show(self.palette)

    def show_shortcuts(self) -> None:
        self._show(self.shortcuts)

    def show_about(self) -> None:
        QMessageBox.about(self._parent, "LinkStudio", _ABOUT)

    def close_all(self) -> None:
        for dialog in self.opened:
            dialog.close()

    def _show(self, dialog: QDialog) -> None:
        self.opened.add(dialog)
        dialog.show()
        dialog.raise_()
        dialog.activateWindow()
