"""Every command, declared once. Menus, toolbars and shortcuts are all made from this table."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMessageBox

from linkstudio import __version__
from linkstudio.gui import editing, importing
from linkstudio.gui.canvas.underlay import UnderlayTool
from linkstudio.gui.canvas.widget import TOOLS
from linkstudio.gui.panel_table import PANELS, WIZARDS
from linkstudio.model.spherical import SphericalDesign

if TYPE_CHECKING:
    from linkstudio.gui.window import Window


_ABOUT = f"LinkStudio {__version__}\nDraw, animate, analyse and synthesise linkages.\n\nIt uses Qt, under the LGPL."


class Command(NamedTuple):
    """`keys` has a space between alternatives. A command without `run` switches the option of its name."""

    name: str
    text: str
    keys: str = ""
    icon: str = ""
    tip: str = ""
    run: Callable[[], object] | None = None


def menus(window: Window) -> dict[str, list[Command | None]]:
    """The menus and their commands; None is a separator."""
    document, files, canvas, playback = window.document, window.files, window.canvas, window.playback
    tools = {
        name: Command(name, tool.title, tool.key, name, tool.purpose, partial(canvas.use, name))
        for name, tool in TOOLS.items()
    }

    def dialog(name: str) -> Callable[[], object]:
        return partial(window.open_dialog, name)

    return {
        "&File": [
            Command("new", "&New", "Ctrl+N", "file", "Start an empty sketch", files.new),
            Command(
                "new_spherical", "New S&pherical Four-bar", run=partial(files.new, SphericalDesign((25, 70, 60, 80)))
            ),
            Command("new_window", "New &Window", "Ctrl+Shift+N", run=window.another),
            Command(
                "open",
                "&Open…",
                "Ctrl+O",
                "folder-open",
                "Open a design, also of Linkage, PMKS+, Pyslvs or pylinkage",
                files.open,
            ),
            Command("gallery", "&Gallery…", "Ctrl+G", "squares-four", "Open an example", dialog("gallery.Gallery")),
            None,
            Command(
                "import_text",
                "&Import Link or Text…",
                tip="A PMKS+ share link or a Pyslvs expression",
                run=files.import_text,
            ),
            Command(
                "import_curve",
                "Import Target &Curve…",
                tip="A path from SVG, DXF or a table",
                run=partial(importing.open_table, window),
            ),
            Command(
                "picture",
                "Place Pic&ture…",
                tip="Put a picture under the sketch, to trace over",
                run=partial(importing.place_picture, window),
            ),
            Command(
                "scale_picture",
                "&Move or Scale Picture",
                tip=UnderlayTool.purpose,
                run=lambda: canvas.use("underlay", UnderlayTool(canvas)),
            ),
            Command("remove_picture", "Remo&ve Picture", run=partial(editing.remove_underlay, document)),
            None,
            Command("save", "&Save", "Ctrl+S", "floppy-disk", "Save the design", files.save),
            Command("save_as", "Save &As…", "Ctrl+Shift+S", run=files.save_as),
            Command(
                "export",
                "&Export…",
                "Ctrl+E",
                "export",
                "Export or copy a drawing, plot, table, report, animation or parts",
                window.export,
            ),
            None,
            Command("quit", "&Quit", "Ctrl+Q", run=window.close),
        ],
        "&Edit": [
            Command("undo", "&Undo", "Ctrl+Z", "arrow-counter-clockwise", run=window.undo),
            Command("redo", "&Redo", "Ctrl+Shift+Z Ctrl+Y", "arrow-clockwise", run=window.redo),
            None,
            Command("cut", "Cu&t", "Ctrl+X", run=partial(editing.cut, document)),
            Command("copy", "&Copy", "Ctrl+C", run=partial(editing.copy, document)),
            Command("paste", "&Paste", "Ctrl+V", run=lambda: editing.paste(document, canvas.pointed_at)),
            Command("delete", "&Delete", "Del Backspace", run=partial(editing.delete, document)),
            Command("select_all", "Select &All", "Ctrl+A", run=partial(editing.select_all, document)),
            None,
            Command("mirror", "&Mirror Left to Right", "M", run=partial(editing.mirror, document, True)),
            Command("flip", "Mirror Top to &Bottom", "Shift+M", run=partial(editing.mirror, document, False)),
            Command(
                "separate",
                "&Separate Pin",
                "X",
                tip="Give each link its own point",
                run=partial(editing.separate, document),
            ),
            None,
            Command(
                "lock_equal",
                "Lock &Equal Lengths",
                "E",
                tip="Keep the selected bars, or two lengths between the selected points, equally long",
                run=partial(editing.lock, document, "equal"),
            ),
            Command(
                "lock_line",
                "Lock &in Line",
                "I",
                tip="Keep three selected points of one link in line",
                run=partial(editing.lock, document, "line"),
            ),
            Command(
                "lock_angle",
                "Lock A&ngle",
                "A",
                tip="Keep the angle between three selected points of one link",
                run=partial(editing.lock, document, "angle"),
            ),
            Command(
                "unlock", "Unl&ock", "U", tip="Remove the selection's locks", run=partial(editing.unlock, document)
            ),
            Command(
                "make_exact",
                "Ma&ke Exact",
                "Ctrl+M",
                tip="Close the near misses of a rounded or rough sketch, such as a near parallelogram",
                run=canvas.banner.make_exact,
            ),
        ],
        "&Draw": [*tools.values()],
        "&Motion": [
            Command("back", "Step &Back", ",", "skip-back", run=partial(playback.step, -1)),
            Command("play", "&Play or Pause", "Space", "play-fill", run=lambda: playback.play(not playback.playing)),
            Command("forward", "Step &Forward", ".", "skip-forward", run=partial(playback.step, 1)),
            Command("home", "To the &Drawn Pose", "Home", "house", run=document.go_home),
        ],
        "&View": [
            Command("fit", "&Fit", "F", "corners-out", "Fit the whole motion in the view", canvas.fit),
            Command("zoom_in", "Zoom &In", "+ = Ctrl++", run=partial(canvas.zoom, 1.3)),
            Command("zoom_out", "Zoom &Out", "- Ctrl+-", run=partial(canvas.zoom, 1 / 1.3)),
            None,
            Command("grid", "&Grid", "#"),
            Command("snap", "&Snap", "", "magnet", "Snap to the grid and to steps of 15°. Hold Ctrl to go free."),
            Command("relations", "Snap to Ot&her Links", tip="While Snap is on: parallel, equally long and in line"),
            Command("locks", "Locks", tip="Mark equal lengths, points in line and locked angles"),
            Command("names", "&Names", "N"),
            Command("lengths", "&Lengths", "Shift+L", "ruler", "Show every length"),
            Command("traces", "&Traces", "Shift+T"),
            Command("ranges", "Joint &Ranges", "Shift+R", tip="Arcs that show how far each pin of a four-bar turns"),
            Command("velocities", "&Velocity Arrows", "Shift+V", "arrow-up-right", "Show each point's velocity"),
            Command("transmission", "Trans&mission Angle", tip="The angle, and the stretches where it is poor"),
            Command("centres", "Instant &Centres", tip="With the coupler's fixed and moving (dashed) centrodes"),
            Command("algebra", "Coupler &Algebra", tip="Both circuits, the circle of foci and the double points"),
            Command("envelopes", "&Envelopes", tip="Select a link to choose its lines in the inspector"),
            Command("task", "Tas&k", tip="The task that the design carries, and its error"),
            Command("underlay", "Pict&ure", tip="The picture under the sketch"),
            Command("workspace", "Arm &Workspace"),
            None,
            Command("dark", "&Dark Theme", "Ctrl+Shift+D", "moon"),
            Command("reset_layout", "Reset the &Panels", run=window.docks.reset_layout),
        ],
        "&Analyse": [
            Command(
                f"panel_{name}",
                entry.title,
                f"Ctrl+{i}" * (i < 10),
                tip=entry.tip,
                run=partial(window.docks.show, name),
            )
            for i, (name, entry) in enumerate(PANELS.items(), 1)
        ],
        "&Synthesise": [
            *(
                Command(
                    name,
                    entry.title.split()[0],
                    f"Ctrl+Shift+{entry.title[0]}",
                    name.partition("_")[0],
                    entry.tip,
                    partial(window.docks.show, name),
                )
                for name, entry in WIZARDS.items()
            ),
            None,
            Command(
                "cognates",
                "Add the &Cognates",
                tip="The two other four-bars that draw this coupler curve",
                run=partial(editing.add_cognates, document),
            ),
            Command(
                "driver",
                "Add a &Driving Dyad",
                tip="Let a motor swing an input that only rocks",
                run=partial(editing.add_driver, document),
            ),
        ],
        "&Help": [
            Command(
                "palette",
                "Find a &Command…",
                "Ctrl+K",
                "magnifying-glass",
                "Search every command and example",
                dialog("palette.Palette"),
            ),
            Command("shortcuts", "&Shortcuts", "F1", run=dialog("shortcuts.Shortcuts")),
            Command("about", "&About LinkStudio", run=lambda: QMessageBox.about(window, "LinkStudio", _ABOUT)),
        ],
    }


def keys_text(action: QAction) -> str:
    return action.shortcut().toString(QKeySequence.SequenceFormat.NativeText)


MAIN_BAR = (
    "new open save gallery export | undo redo | fit snap lengths velocities | " + " ".join(WIZARDS) + " | palette"
)
LABELLED = ("gallery", *WIZARDS)
TOOL_BAR = "select push | link plate ground slider slot cylinder | drive tracer | rotate scale"
TRANSPORT = "home back play forward"
PLANAR_ONLY = (
    "make_exact",
    "cognates",
    "driver",
    "picture",
    "scale_picture",
    "remove_picture",
    *TOOLS,
    "cut",
    "copy",
    "paste",
    "delete",
    "select_all",
    "mirror",
    "flip",
    "separate",
    "lock_equal",
    "lock_line",
    "lock_angle",
    "unlock",
)
CONTEXT_MENU = "cut copy paste delete | separate mirror flip | lock_equal lock_line lock_angle unlock | select_all fit"
