"""A window's dialogs. Each is imported and made when it is first opened, and then keeps what the user entered."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QDialog, QMessageBox, QWidget

from linkstudio import __version__
from linkstudio.gui.actions import Actions
from linkstudio.gui.dialogs.typing_ahead import TypeAhead
from linkstudio.gui.document import Document
from linkstudio.gui.file_commands import FileCommands
from linkstudio.gui.playback import Playback

if TYPE_CHECKING:
    from linkstudio.gui.dialogs.export import ExportDialog
    from linkstudio.gui.dialogs.gallery import Gallery
    from linkstudio.gui.dialogs.manual import Manual
    from linkstudio.gui.dialogs.palette import Palette
    from linkstudio.gui.dialogs.shortcuts import Shortcuts

_ABOUT = f"LinkStudio {__version__}\nDraw, animate, analyse and synthesise linkages.\n\nIt uses Qt, under the LGPL."


class Dialogs:
    def __init__(
        self,
        parent: QWidget,
        document: Document,
        playback: Playback,
        files: FileCommands,
        actions: Actions,
        is_making: Callable[[], bool],
    ) -> None:
        self._parent = parent
        self._document = document
        self._playback = playback
        self._files = files
        self._actions = actions
        self._is_making = is_making
        self.opened: set[QDialog] = set()  # now or earlier

    @cached_property
    def gallery(self) -> Gallery:
        from linkstudio.gui.dialogs.gallery import Gallery

        return Gallery(self._parent, self._document.options, self._files.open_example)

    @cached_property
    def export(self) -> ExportDialog:
        from linkstudio.gui.dialogs.export import ExportDialog

        return ExportDialog(self._parent, self._document, self._files, self._is_making)

    @cached_property
    def palette(self) -> Palette:
        from linkstudio.gui.dialogs.palette import Palette
        from linkstudio.gui.dialogs.palette_listings import example_listings, export_listings, manual_listings

        listings = [
            *self._actions.listings,
            *example_listings(self._files.open_example),
            *export_listings(self.show_export),
            *manual_listings(self.show_manual),
        ]
        return Palette(self._parent, listings)

    @cached_property
    def manual(self) -> Manual:
        from linkstudio.gui.dialogs.manual import Manual

        return Manual(self._parent, self._document.options)

    @cached_property
    def shortcuts(self) -> Shortcuts:
        from linkstudio.gui.dialogs.shortcuts import Shortcuts

        return Shortcuts(self._parent, self._actions.listings)

    def show_gallery(self) -> None:
        self._show(self.gallery)

    def show_export(self, view: str = "", suffix: str = "") -> None:
        """With `view` chosen, or else the view that was chosen last."""
        self._playback.pause()
        self._show(self.export)
        if view:
            self.export.choose(view, suffix)

    def show_palette(self) -> None:
        self._show(self.palette)

    def show_manual(self, address: str = "") -> None:
        """At a page or a heading, or else where it was left."""
        self._show(self.manual)
        if address or not self.manual.page:
            self.manual.search.clear()
            self.manual.go(address or "sketching.md")

    def show_shortcuts(self) -> None:
        self._show(self.shortcuts)

    def show_about(self) -> None:
        QMessageBox.about(self._parent, "LinkStudio", _ABOUT)

    def close_all(self) -> None:
        for dialog in self.opened:
            dialog.close()

    def _show(self, dialog: QDialog) -> None:
        self.opened.add(dialog)
        TypeAhead(self._parent, dialog).show()
