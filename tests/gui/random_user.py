"""A user who does anything at all: every tool, every command, and whatever a panel offers."""

import random
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QAbstractButton, QApplication, QComboBox, QWidget

from linkstudio.gui.canvas.widget import TOOLS
from linkstudio.gui.panel_table import PANELS
from linkstudio.gui.widgets import Field
from linkstudio.gui.wizard_table import WIZARDS
from linkstudio.gui.workspaces import FIRST_RELEASE_DOCKS, Workspace
from linkstudio.model.edits import Part
from tests.gui.user import drag_pixels

EDITS = [
    *("undo", "redo", "cut", "copy", "paste", "delete", "select_all", "mirror", "flip", "separate"),
    *("lock_equal", "lock_line", "lock_angle", "unlock", "make_exact", "gravity", "weigh", "cognates", "driver"),
    *("play", "forward", "back", "home", "record_pose", "let_go", "fit"),
]
VIEWS = [
    *("zoom_in", "zoom_out", "grid", "snap", "relations", "locks", "names", "link_names", "lengths", "true_shapes"),
    *("traces", "ranges", "velocities", "accelerations", "forces", "transmission", "centres", "algebra", "envelopes"),
    *("measures", "task", "underlay", "workspace", "whole_motion", "type_input", "freeze", "unfreeze", "reset_layout"),
    *("tune", "balance", "counterweights"),
    *(workspace.command for workspace in Workspace),
]
COMMANDS = [*EDITS, *VIEWS, *WIZARDS, *(f"panel_{name}" for name in PANELS)]
# These ask for a file, open another window, start another history, or restyle the whole application.
LEFT_OUT = [
    *("new", "new_spherical", "new_window", "open", "gallery", "save", "save_as", "quit"),
    *("import_text", "import_curve", "import_outline", "import_obstacle", "picture", "scale_picture", "remove_picture"),
    *("export", "export_parts", "export_printed_parts", "export_assembly", "export_build_sheet"),
    *("manual", "tutorial", "palette", "shortcuts", "about", "dark"),
]
# Those whose controls are tried. The first release's mostly show, and the two of offers only run commands.
WORKED_PANELS = [name for name in PANELS if name not in (*FIRST_RELEASE_DOCKS, "first_steps", "wizards")]
HANDS = 8
CLICKS = {"plate": 3, "spline": 4, "arc": 3, "wall": 3, "outline": 5, "measure": 3}  # two, for any other tool
TEXTS = ["0", "-3", "0.2", "25", "80.5", "1e9", "x", "<b>", "ground"]
KEYS = ["~", "\n", "30\n", "0\n", "2<45\n", "2:3", "12:36i\n"]


class RandomUser:
    def __init__(self, user, seed):
        self.user = user
        self.chance = random.Random(seed)
        self.seed = seed

    def hand(self):
        """Each tool, command and panel is in a pack, which is dealt out to `HANDS` seeds in a row."""
        pack = [
            *(partial(self.use_tool, name) for name in TOOLS),
            *(partial(self.command, name) for name in COMMANDS),
            *(partial(self.work_panel, name) for name in WORKED_PANELS),
        ]
        return pack[self.seed % HANDS :: HANDS]

    def actions(self, count):
        """The whole hand, shuffled among so many that are drawn by chance."""
        weights = {
            lambda: drag_pixels(self.user.canvas, self.spot()): 5,
            lambda: drag_pixels(self.user.canvas, self.spot(), self.spot(), self.spot()): 5,
            lambda: self.user.do(self.chance.choice([*TOOLS, *["select"] * 15])): 3,
            lambda: self.user.do(self.chance.choice([*EDITS, "undo", "undo"])): 4,
            lambda: self.user.keys(self.chance.choice(KEYS)): 2,
            lambda: self.use_tool(self.chance.choice(list(TOOLS))): 2,
            self.edit_in_the_inspector: 3,
        }
        actions = self.hand() + self.chance.choices(list(weights), list(weights.values()), k=count)
        self.chance.shuffle(actions)
        return actions

    def spot(self):
        chance, canvas = self.chance, self.user.canvas
        places = list(canvas.scene.points.values())
        anywhere = complex(chance.uniform(0, canvas.width()), chance.uniform(0, canvas.height()))
        first, second = (chance.choice(places or [anywhere]) for _ in range(2))
        return chance.choice([anywhere, first, first, (first + second) / 2])

    def use_tool(self, name):
        self.user.do(name)
        for _ in range(CLICKS.get(name, 2)):
            drag_pixels(self.user.canvas, self.spot())
        self.user.keys("\n")

    def command(self, name):
        self.user.do(name)
        if name in WIZARDS:
            drag_pixels(self.user.canvas, self.spot())
            self.user.window.docks.arrangement.close(name)

    def edit_in_the_inspector(self):
        """The colour may ask in a dialog."""
        fields = self.user.panel("inspector").form.fields
        self.try_one([control for name, control in fields.items() if name != "Colour"])

    def work_panel(self, name):
        """The next actions meet whatever work this has started."""
        self.user.do(f"panel_{name}")
        for _ in range(2):
            self.try_one(self.user.window.docks[name].findChildren(QWidget))

    def try_one(self, widgets):
        controls = [each for each in widgets if is_control(each) and each.isVisible() and each.isEnabled()]
        control = self.chance.choice(controls or [None])
        if isinstance(control, Field):
            self.user.fill(control, self.chance.choice(TEXTS))
        elif isinstance(control, QComboBox):
            index = self.chance.randrange(control.count())
            if control.model().flags(control.model().index(index, 0)) & Qt.ItemFlag.ItemIsEnabled:
                control.setCurrentIndex(index)
                control.activated.emit(index)
        elif control:
            control.click()
        QApplication.processEvents()

    # Edits that chance would hardly come to, since they take several steps or a search.

    def set_a_tolerance(self):
        self.user.fill(self.user.panel("tolerance").fields["length"], "0.3")

    def choose_a_fit(self):
        self.user.document.select([Part("point", self.user.design.links["ground"][0])])
        box = self.user.panel("inspector").form.fields["Fit"]
        self.user.pick(box, box.itemData(box.count() - 1))

    def tune(self):
        panel = self.user.panel("tune")
        self.user.document.select([Part("link", "coupler")])
        panel.freedom.selected.click()
        panel.start.click()
        self.user.wait(lambda: not panel.job.running, 60)
        panel.accept.click()

    def fix_layers_and_cure(self):
        panel = self.user.panel("stack")
        self.user.wait(lambda: panel.answer, 60)
        self.user.document.select(Part("link", link) for link in ["coupler", "output"])
        self.user.pick(panel.layers.layer, 2)
        self.user.wait(lambda: panel.answer, 60)
        clashing = self.user.design
        panel.clashes.buttons[0].click()
        assert self.user.design != clashing


def is_control(widget):
    """Not one that opens a dialog or a menu, or is a dock's own."""
    if isinstance(widget, QAbstractButton):
        has_menu = hasattr(widget, "menu") and widget.menu()
        return not (widget.text().endswith("…") or has_menu or widget.objectName().startswith("qt_"))
    return isinstance(widget, Field) or (isinstance(widget, QComboBox) and widget.count() > 0)
