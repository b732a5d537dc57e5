"""The views that `plotted_view` makes. The window reads these for its panels, and no other view at its start."""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from linkstudio.exports.view import View

PLOTTED_VIEWS: list[View] = []
