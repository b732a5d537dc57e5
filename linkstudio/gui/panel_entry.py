"""How a panel or a wizard is declared."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from linkstudio.analysis.study import Study
from linkstudio.gui.canvas.widget import Canvas
from linkstudio.gui.document import Document
from linkstudio.gui.file_commands import FileCommands
from linkstudio.gui.panels.panel import Panel
from linkstudio.gui.workspaces import Workspace


class Surroundings(NamedTuple):
    """What there is to give a panel. Its maker hands on only what that panel needs."""

    document: Document
    canvas: Canvas
    files: FileCommands
    reopen_wizard: Callable[[], None]
    tune_measure: Callable[[str, str], None]  # of a part, with these words in its name
    run_command: Callable[[str], None]  # of the menus, by its name
    try_linkage: Callable[[Mapping[str, Any]], None]  # in place of the cam with this task


def _always(study: Study) -> bool:
    return True


class PanelEntry(NamedTuple):
    """`applies` is asked after every edit, so it must be quick. A panel that does not apply gives way to another."""

    title: str
    make: Callable[[Surroundings], Panel]
    tip: str
    view: str = ""  # what the export dialog offers first while the panel has the focus
    workspace: Workspace = Workspace.ANALYSE  # where it lives
    applies: Callable[[Study], bool] = _always
    words: str = ""  # what else a user may type in the palette to find it
    leads: Callable[[Study], bool] = _always  # whether it deserves to be in front, until the user chooses
