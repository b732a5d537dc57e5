"""Every command, declared once. Menus, toolbars, shortcuts and the palette are all made from these tables."""

from collections.abc import Callable
from functools import partial

from linkstudio.gui import editing, freezing
from linkstudio.gui.actions import SEPARATOR, Command, Group, MenuItem, Submenu, Toggle
from linkstudio.gui.canvas.underlay import UnderlayTool
from linkstudio.gui.canvas.widget import TOOLS, Canvas
from linkstudio.gui.dialogs.opening import Dialogs
from linkstudio.gui.docks import Docks
from linkstudio.gui.document import Document
from linkstudio.gui.file_commands import FileCommands
from linkstudio.gui.importing import SketchImports
from linkstudio.gui.panel_table import PANELS
from linkstudio.gui.playback import WHOLE_MOTION_TIP, Playback
from linkstudio.gui.undoing import Undoing
from linkstudio.gui.wizard_table import WIZARDS
from linkstudio.gui.workspace_bar import fill_panel_menu
from linkstudio.gui.workspaces import PLANS, Workspace
from linkstudio.model.spherical import SphericalDesign

# The bars and the context menu: groups of commands, with a separator between.
MAIN_BAR = (
    ("new", "open", "save", "gallery", "export"),
    ("undo", "redo"),
    ("fit", "snap", "lengths", "velocities"),
    ("palette",),
)
TOOL_BAR = (
    ("select", "push"),
    ("link", "plate", "ground", "slider", "slot", "cylinder", "gear"),
    ("drive", "mass", "spring", "obstacle"),
    ("tracer", "measure", "rotate"),
)
TOOL_FAMILIES = (  # each shares the button of its first
    ("slot", "spline", "arc"),
    ("gear", "belt", "rack"),
    ("mass", "force", "torque"),
    ("spring", "strut", "damper", "torsion"),
    ("obstacle", "wall", "outline", "place"),
    ("rotate", "scale"),
)
CONTEXT_MENU = (
    ("cut", "copy", "paste", "delete"),
    ("separate", "mirror", "flip"),
    ("lock_equal", "lock_line", "lock_angle", "unlock"),
    ("select_all", "fit"),
)
PLAY_BAR = ("home", "back", "play", "forward")
LABELLED = ("gallery",)  # their buttons have text beside the icon
PLANAR_ONLY = (
    *TOOLS,
    *("cut", "copy", "paste", "delete", "select_all", "separate", "mirror", "flip"),
    *("lock_equal", "lock_line", "lock_angle", "unlock", "make_exact", "gravity", "weigh"),
    *("picture", "scale_picture", "remove_picture", "import_outline", "import_obstacle", "cognates", "driver"),
    *("let_go", "balance", "counterweights", "tune"),
)

_NUMBERED_PANELS = ("inspector", "mobility", "io", "motion", "quality", "assemblies", "trace", "equations", "space")
_FIRST_TWISTS = (25, 70, 60, 80)  # degrees: a new spherical four-bar
_ZOOM_STEP = 1.3


def file_menu(
    files: FileCommands,
    imports: SketchImports,
    dialogs: Dialogs,
    export: Callable[[], object],
    new_window: Callable[[], object],
    close: Callable[[], object],
) -> list[MenuItem]:
    return [
        Command("new", "&New", files.new, "Ctrl+N", "file", "Start an empty sketch"),
        Command("new_spherical", "New S&pherical Four-bar", partial(files.new, SphericalDesign(_FIRST_TWISTS))),
        Command("new_window", "New &Window", new_window, "Ctrl+Shift+N"),
        Command(
            "open",
            "&Open…",
            files.open,
            "Ctrl+O",
            "folder-open",
            "Open a design, also of Linkage, PMKS+, PMKS, Pyslvs, pylinkage or four-bar-rs",
        ),
        Submenu("Open &Recent", files.fill_recent),
        Command("gallery", "&Gallery…", dialogs.show_gallery, "Ctrl+G", "squares-four", "Open an example"),
        SEPARATOR,
        Command(
            "import_text", "&Import Link or Text…", files.import_text, tip="A PMKS+ share link or a Pyslvs expression"
        ),
        Command("import_curve", "Import Target &Curve…", imports.open_table, tip="A path from SVG, DXF or a table"),
        Command(
            "import_outline",
            "Import Link Out&line…",
            imports.import_outline,
            tip="The selected link's shape, from SVG or DXF",
        ),
        Command(
            "import_obstacle",
            "Import O&bstacles…",
            imports.import_obstacles,
            tip="What the links should clear, from SVG or DXF",
        ),
        Command(
            "picture", "Place Pic&ture…", imports.place_picture, tip="Put a picture under the sketch, to trace over"
        ),
        Command("scale_picture", "&Move or Scale Picture", imports.adjust_picture, tip=UnderlayTool.purpose),
        Command("remove_picture", "Remo&ve Picture", imports.remove_picture),
        SEPARATOR,
        Command("save", "&Save", files.save, "Ctrl+S", "floppy-disk", "Save the design"),
        Command("save_as", "Save &As…", files.save_as, "Ctrl+Shift+S"),
        Command(
            "export",
            "&Export…",
            export,
            "Ctrl+E",
            "export",
            "Export or copy a drawing, plot, table, report, animation or parts",
        ),
        Command("export_parts", "Export Parts to Cut…", partial(dialogs.show_export, "parts", ".dxf")),
        Command("export_printed_parts", "Export Parts to Print…", partial(dialogs.show_export, "parts", ".stl")),
        Command("export_assembly", "Export Assembly…", partial(dialogs.show_export, "assembly", ".stl")),
        Command("export_build_sheet", "Export Build Sheet…", partial(dialogs.show_export, "build", ".pdf")),
        SEPARATOR,
        Command("quit", "&Quit", close, "Ctrl+Q"),
    ]


def edit_menu(document: Document, undoing: Undoing, canvas: Canvas, imports: SketchImports) -> list[MenuItem]:
    return [
        Command("undo", "&Undo", undoing.undo, "Ctrl+Z", "arrow-counter-clockwise"),
        Command("redo", "&Redo", undoing.redo, "Ctrl+Shift+Z Ctrl+Y", "arrow-clockwise"),
        SEPARATOR,
        Command("cut", "Cu&t", partial(editing.cut, document), "Ctrl+X"),
        Command("copy", "&Copy", partial(editing.copy, document), "Ctrl+C"),
        Command("paste", "&Paste", imports.paste, "Ctrl+V"),
        Command("delete", "&Delete", partial(editing.delete, document), "Del Backspace"),
        Command("select_all", "Select &All", partial(editing.select_all, document), "Ctrl+A"),
        SEPARATOR,
        Command("mirror", "&Mirror Left to Right", partial(editing.mirror, document, sideways=True), "M"),
        Command("flip", "Mirror Top to &Bottom", partial(editing.mirror, document, sideways=False), "Shift+M"),
        Command(
            "separate", "&Separate Pin", partial(editing.separate, document), "X", tip="Give each link its own point"
        ),
        SEPARATOR,
        Command(
            "lock_equal",
            "Lock &Equal Lengths",
            partial(editing.lock, document, "equal"),
            "E",
            tip="Keep the selected bars, or two lengths between the selected points, equally long",
        ),
        Command(
            "lock_line",
            "Lock &in Line",
            partial(editing.lock, document, "line"),
            "I",
            tip="Keep three selected points of one link in line",
        ),
        Command(
            "lock_angle",
            "Lock A&ngle",
            partial(editing.lock, document, "angle"),
            "A",
            tip="Keep the angle between three selected points of one link",
        ),
        Command("unlock", "Unl&ock", partial(editing.unlock, document), "U", tip="Remove the selection's locks"),
        Command(
            "make_exact",
            "Ma&ke Exact",
            canvas.banner.make_exact,
            "Ctrl+M",
            tip="Close the near misses of a rounded or rough sketch, such as a near parallelogram",
        ),
        SEPARATOR,
        Command("gravity", "Switch &Gravity", partial(editing.switch_gravity, document), "Shift+G", words="weight"),
        Command(
            "weigh",
            "&Weigh Every Link",
            partial(editing.weigh_every_link, document),
            tip="Work out the links' masses from their shapes",
            words="mass material inertia",
        ),
    ]


def draw_menu(canvas: Canvas) -> list[MenuItem]:
    return [
        Command(name, tool.title, partial(canvas.use, name), tool.key, icon=name, tip=tool.purpose)
        for name, tool in TOOLS.items()
    ]


def motion_menu(document: Document, playback: Playback, docks: Docks, type_input: Callable[[], None]) -> list[MenuItem]:
    def record_pose() -> None:
        from linkstudio.gui.panels.drives import DrivesPanel

        panel = docks.show("drives")
        assert isinstance(panel, DrivesPanel)
        panel.record_pose()

    def let_go() -> None:
        from linkstudio.gui.panels.let_go import LetGoPanel

        panel = docks.show("let_go", here=True)
        assert isinstance(panel, LetGoPanel)
        panel.let_go()

    return [
        Command("back", "Step &Back", partial(playback.step, -1), ",", "skip-back"),
        Command("play", "&Play or Pause", lambda: playback.play(not playback.playing), "Space", "play-fill"),
        Command("forward", "Step &Forward", partial(playback.step, 1), ".", "skip-forward"),
        Command("home", "To the &Drawn Pose", document.go_home, "Home", "house"),
        Command(
            "type_input", "&Go to a Value", type_input, "Ctrl+T", tip="Type the drive's angle or length, or a time"
        ),
        Command("record_pose", "&Record Pose", record_pose, "Shift+K", tip="Add this pose to the drives' programs"),
        Command(
            "let_go",
            "&Let Go from This Pose",
            let_go,
            "Shift+Space",
            tip="Remove the drives, and see how it moves from this pose",
        ),
        SEPARATOR,
        Command("freeze", "Free&ze the Curves", partial(freezing.freeze, document), "Shift+F", tip=freezing.TIP),
        Command("unfreeze", "&Clear the Frozen Curves", partial(freezing.unfreeze, document)),
        SEPARATOR,
        Toggle("whole_motion", "Play the &Whole Motion", tip=WHOLE_MOTION_TIP),
    ]


def view_menu(canvas: Canvas, docks: Docks) -> list[MenuItem]:
    return [
        Command("fit", "&Fit", canvas.fit, "F", "corners-out", "Fit the whole motion in the view"),
        Command("zoom_in", "Zoom &In", partial(canvas.zoom, _ZOOM_STEP), "+ = Ctrl++"),
        Command("zoom_out", "Zoom &Out", partial(canvas.zoom, 1 / _ZOOM_STEP), "- Ctrl+-"),
        SEPARATOR,
        Toggle("grid", "&Grid", "#"),
        Toggle("snap", "&Snap", icon="magnet", tip="Snap to the grid and to steps of 15°. Hold Ctrl to go free."),
        Toggle("relations", "Snap to Ot&her Links", tip="While Snap is on: parallel, equally long and in line"),
        Toggle("locks", "Locks", tip="Mark equal lengths, points in line and locked angles"),
        Toggle("names", "Point &Names", "N"),
        Toggle("link_names", "Link Names", "Shift+N", tip="Label each link that has room for its name", words="labels"),
        Toggle("lengths", "&Lengths", "Shift+L", "ruler", "Show every length"),
        Toggle("true_shapes", "True Shapes", tip="Show every link as it would be made, as the Make workspace does"),
        Toggle("traces", "&Traces", "Shift+T"),
        Toggle("ranges", "Joint &Ranges", "Shift+R", tip="Arcs that show how far each pin turns: green for a crank"),
        Toggle("velocities", "&Velocity Arrows", "Shift+V", "arrow-up-right", "Show each point's velocity"),
        Toggle("accelerations", "A&cceleration Arrows", "", "", "Show each point's acceleration"),
        Toggle("forces", "F&orce Arrows", tip="The forces in joints and drives, or all that act on the selected link"),
        Toggle("transmission", "Trans&mission Angle", tip="The angle, and the stretches where it is poor"),
        Toggle("centres", "Instant &Centres", tip="With the coupler's fixed and moving (dashed) centrodes"),
        Toggle("algebra", "Coupler &Algebra", tip="Both circuits, the circle of foci and the double points"),
        Toggle("envelopes", "&Envelopes", tip="Select a link to choose its lines in the inspector"),
        Toggle("measures", "Measures", tip="The distances, angles and stretches that you measure"),
        Toggle("task", "Tas&k", tip="The task that the design carries, and its error"),
        Toggle("underlay", "Pict&ure", tip="The picture under the sketch"),
        Toggle("workspace", "Arm &Workspace"),
        SEPARATOR,
        Toggle("dark", "&Dark Theme", "Ctrl+Shift+D", "moon", words="night light mode"),
        Submenu("Panels in This Workspace", partial(fill_panel_menu, docks.arrangement)),
        Command(
            "reset_layout",
            "Reset the &Panels",
            docks.arrangement.reset,
            tip="Put this workspace back as it was at first",
            words="layout",
        ),
    ]


def _workspace_commands(docks: Docks) -> list[MenuItem]:
    return [
        Command(
            workspace.command,
            workspace.value,
            partial(docks.arrangement.switch, workspace),
            f"Alt+{number}",
            tip=PLANS[workspace].purpose,
            words="workspace",
        )
        for number, workspace in enumerate(Workspace, 1)
    ]


def panels_menu(docks: Docks) -> list[MenuItem]:
    """The workspaces, and then a submenu of the panels that live in each."""

    def command(name: str) -> Command:
        entry = PANELS[name]
        keys = f"Ctrl+{_NUMBERED_PANELS.index(name) + 1}" if name in _NUMBERED_PANELS else ""
        show = partial(docks.show, name)
        return Command(f"panel_{name}", entry.title, show, keys, tip=entry.tip, words=f"panel {entry.words}")

    groups = [
        Group(f"{workspace.value} Panels", [command(name) for name in PANELS if PANELS[name].workspace is workspace])
        for workspace in Workspace
    ]
    return [*_workspace_commands(docks), SEPARATOR, *groups]


def synthesise_menu(document: Document, docks: Docks) -> list[MenuItem]:
    def wizard(name: str, text: str, keys: str, icon: str) -> Command:
        return Command(
            name,
            text,
            partial(docks.show, name),
            keys,
            icon,
            WIZARDS[name].tip,
            f"wizard synthesis {WIZARDS[name].words}",
        )

    return [
        wizard("function_wizard", "Function", "Ctrl+Shift+F", "function"),
        wizard("motion_wizard", "Motion", "Ctrl+Shift+M", "motion"),
        wizard("path_wizard", "Path", "Ctrl+Shift+P", "path"),
        wizard("stroke_wizard", "Stroke", "Ctrl+Shift+K", "stroke"),
        wizard("cam_wizard", "Cam", "Ctrl+Shift+C", "cam"),
        SEPARATOR,
        Command(
            "tune",
            "&Tune the Sketch",
            partial(docks.show, "tune"),
            icon="sliders-horizontal",
            tip=PANELS["tune"].tip,
            words=PANELS["tune"].words,
        ),
        Command("balance", "&Balance with a Spring", partial(docks.show, "balance"), tip=PANELS["balance"].tip),
        Command(
            "counterweights",
            "Add Counter&weights",
            partial(docks.show, "counterweights"),
            tip=PANELS["counterweights"].tip,
        ),
        SEPARATOR,
        Command(
            "cognates",
            "Add the &Cognates",
            partial(editing.add_cognates, document),
            tip="The two other four-bars that draw this coupler curve",
        ),
        Command(
            "driver",
            "Add a &Driving Dyad",
            partial(editing.add_driver, document),
            tip="Let a motor swing an input that only rocks",
        ),
    ]


def help_menu(dialogs: Dialogs) -> list[MenuItem]:
    return [
        Command("manual", "&Manual", dialogs.show_manual, "Shift+F1", words="help documentation docs guide"),
        Command(
            "tutorial", "&Tutorial", partial(dialogs.show_manual, "tutorial.md"), words="help learn getting started"
        ),
        SEPARATOR,
        Command(
            "palette",
            "Find a &Command…",
            dialogs.show_palette,
            "Ctrl+K",
            "magnifying-glass",
            "Search every command, panel, export and example",
        ),
        Command("shortcuts", "&Shortcuts", dialogs.show_shortcuts, "F1", words="keys keyboard hotkeys"),
        Command("about", "&About LinkStudio", dialogs.show_about),
    ]
