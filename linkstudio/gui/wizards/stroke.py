"""The stroke wizard: a quick return, or two positions of a rocker or a slider."""

from PySide6.QtWidgets import QFormLayout, QLayout, QWidget

from linkstudio.analysis.fourbar.recognition import TITLES
from linkstudio.errors import TaskError
from linkstudio.gui.canvas.tool import Tool
from linkstudio.gui.widgets import Field, choice, column, fill, form, holder, label, row
from linkstudio.gui.wizards.cards import transmission_text
from linkstudio.gui.wizards.frame import Wizard
from linkstudio.gui.wizards.inputs import Limits, TaskData, field, number_text, optional_number
from linkstudio.gui.wizards.places import FIXED_PIVOTS, REGIONS, PlaceKind, PlacesInput
from linkstudio.synthesis.result import Solution

_OUTPUTS = {"4R": "A rocker", "RRRP": "A slider"}
_STATED_BY = {"travel": "How far it goes", "positions": "Two positions of its pin", "angles": "Its two angles"}
_POSITIONS = PlaceKind(
    "positions",
    "The ends of its travel",
    "position",
    boxes=False,
    purpose="Click the two ends of the output's travel. Drag one to move it; a double click removes it.",
)
_ABOUT = (
    "A crank that turns steadily moves the output to and fro. The slow stroke goes from the first end to the second."
)
_FIRST_TASK = {"swing": 45, "stroke": 100, "time_ratio": 1.25}


class _Angles:
    """Two directions, of which the user gives both or neither."""

    def __init__(self, name: str, wizard: Wizard, tip: str) -> None:
        self.name = name
        self.fields = [field(f"The {end} of {name}", "", wizard.changed, tip) for end in ("first", "second")]
        self.widget = holder(row(self.fields[0], label("and"), self.fields[1]))

    def data(self) -> list[float] | None:
        angles = [angle for each in self.fields if (angle := optional_number(each, "°")) is not None]
        if len(angles) == 1:
            raise TaskError(f"Give both of {self.name}, or neither.")
        return angles or None

    def load(self, angles: list[float] | None) -> None:
        for index, each in enumerate(self.fields):
            each.setText(number_text(angles[index] if angles else None))


class StrokeWizard(Wizard):
    kind = "stroke"
    steps = ("The stroke", "Limits", "Results")

    def task_page(self) -> QLayout:
        self.output = choice(_OUTPUTS, lambda _: self._offer(), "What the crank moves")
        self.stated_by = choice(_STATED_BY, lambda _: self._offer(), "What is known of the output's travel")
        self.swing = field("The swing", "", self.changed, "The angle between the rocker's two ends")
        self.stroke = field("The stroke", "", self.changed, "The distance between the slider's two ends")
        self.ratio = field("The time ratio", "", self.changed, "The slow stroke's time over the quick one's")
        self.rocker = field("The rocker's length", "", self.changed, "From its pivot to its pin")
        self.angles = _Angles("the rocker's angles", self, "The rocker's direction at this end, from the x axis")
        self.dead_centres = _Angles("the crank's angles", self, "The crank's direction at this end, from the x axis")
        self.positions = PlacesInput(_POSITIONS, self.changed, lambda _: None)
        self.positions.by_mouse.hide()  # the mouse has no other use on this page
        for each in (self.ratio, self.rocker, *self.dead_centres.fields):
            each.setPlaceholderText("any")
        self._stroke_title = label()
        self._rocker_title = label()
        self.best = label(wrap=True)

        self.form = form(("Output", self.output), ("Stated by", self.stated_by), self.positions)
        self.form.setRowWrapPolicy(QFormLayout.RowWrapPolicy.WrapLongRows)
        self.form.addRow("Swing (°)", self.swing)
        self.form.addRow(self._stroke_title, self.stroke)
        self.form.addRow("Rocker at (°)", self.angles.widget)
        self.form.addRow("Time ratio", self.ratio)
        self.form.addRow(self._rocker_title, self.rocker)
        self.form.addRow("Dead centres (°)", self.dead_centres.widget)
        return column(label(_ABOUT, wrap=True), self.form, self.best, None)

    def limits_page(self) -> QLayout:
        self.limits = Limits(self.changed, FIXED_PIVOTS, REGIONS)
        self.limits.crank.hide()  # it always does
        self.limits.arm(self.limits.places[FIXED_PIVOTS])
        return column(self.limits, None)

    def results_page(self) -> QLayout:
        return column(self.cards)

    def begin(self) -> None:
        self.load(_FIRST_TASK | {"architecture": "4R"})

    @property
    def _slides(self) -> bool:
        return self.output.currentData() == "RRRP"

    @property
    def _by_positions(self) -> bool:
        return self.stated_by.currentData() == "positions"

    @property
    def in_place(self) -> bool:
        return self._by_positions

    def _offer(self) -> None:
        """Show the entries that go with the two choices."""
        ways = {way: text for way, text in _STATED_BY.items() if way != "angles" or not self._slides}
        before = self.stated_by.currentData()
        fill(self.stated_by, ways, before if before in ways else "travel")
        way = self.stated_by.currentData()
        shown: dict[QWidget, bool] = {
            self.positions: way == "positions",
            self.swing: way != "angles" and not self._slides,
            self.stroke: way == "travel" and self._slides,
            self.angles.widget: way == "angles",
            self.rocker: not self._slides,
        }
        for widget, is_shown in shown.items():
            self.form.setRowVisible(widget, is_shown)
        self.swing.setPlaceholderText("any" if self._by_positions else "")
        self.limits.places[REGIONS].setVisible(self._by_positions)
        self._take_tool()
        self.changed()

    def _number(self, entry: Field, unit: str = "") -> float | None:
        return optional_number(entry, unit) if self.form.isRowVisible(entry) else None

    def make_tool(self) -> Tool:
        if self._by_positions:
            return self.places_tool(self.positions)
        return super().make_tool()

    def shown_task(self) -> TaskData:
        shown = super().shown_task()
        return shown | ({"positions": self.positions.readable_rows} if self._by_positions else {"regions": []})

    def task(self) -> TaskData:
        way = self.stated_by.currentData()
        self.positions.units = self.units
        positions = self.positions.rows() if self._by_positions else None
        if positions is not None and len(positions) < 2:
            raise TaskError("Click or type the two ends of the output's travel.")
        entries = {
            "architecture": self.output.currentData(),
            "positions": positions,
            "swing": self._number(self.swing, "°"),
            "stroke": self._number(self.stroke, self.units),
            "angles": self.angles.data() if way == "angles" else None,
            "time_ratio": self._number(self.ratio),
            "rocker_length": self._number(self.rocker, self.units),
            "dead_centres": self.dead_centres.data(),
        }
        if not any(entries[key] for key in ("positions", "swing", "stroke", "angles")):
            raise TaskError("Say how far the output goes.")
        limits = self.limits.data()
        del limits["full_crank"]
        if not self._by_positions:
            limits.pop("regions", None)
        return {"task": self.kind, **{key: value for key, value in entries.items() if value is not None}, **limits}

    def load(self, task: TaskData) -> None:
        slides = task.get("architecture", "RRRP" if task.get("stroke") else "4R") == "RRRP"
        fill(self.output, _OUTPUTS, "RRRP" if slides else "4R")
        fill(self.stated_by, _STATED_BY, next((way for way in ("positions", "angles") if task.get(way)), "travel"))
        numbers = {"swing": self.swing, "stroke": self.stroke, "time_ratio": self.ratio, "rocker_length": self.rocker}
        for key, entry in numbers.items():
            entry.setText(number_text(task.get(key)))
        self.angles.load(task.get("angles"))
        self.dead_centres.load(task.get("dead_centres"))
        self.positions.show_rows(task.get("positions") or [])
        self.limits.load(task)
        self._offer()
        self.look_at_task()

    def quick_task(self, task: TaskData) -> TaskData:
        return task

    def describe(self, solution: Solution) -> str:
        details = solution.details
        if "swing" in details:
            title = "Crank-rocker"
            travel = f"swing {details['swing']:.4g}°"
        else:
            title = TITLES[details["architecture"]]
            travel = f"stroke {details['stroke']:.4g} {self.units}"
        figures = f"{travel}, time ratio {details['time_ratio']:.4g}"
        return "\n".join([title, figures, transmission_text(solution), f"link ratio {details['link_ratio']:.2g}"])

    def show_chosen(self) -> None:
        self._stroke_title.setText(f"Stroke ({self.units})")
        self._rocker_title.setText(f"Rocker ({self.units})")
        chosen = self.cards.chosen
        if not chosen:
            self.best.clear()
            return
        lines = self.describe(chosen).splitlines()
        self.best.setText("\n".join([f"{lines[0]}: {', '.join(lines[1:])}.", *chosen.unmet.values()]))
