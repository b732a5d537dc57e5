"""The export dialog's entries: the type of file, and those settings that it uses."""

from collections.abc import Callable

from PySide6.QtWidgets import QCheckBox, QGridLayout, QWidget

from linkstudio.exports.request import SECTIONS, USUAL_BED, Section, Settings
from linkstudio.exports.view import ANIMATIONS, SHEETS, SOLIDS, View
from linkstudio.fabrication.sizes import PartSizes, Sizes, sizes_of
from linkstudio.gui.widgets import RATE_NAMES, Field, choice, fill, form
from linkstudio.model.design import Build, Design
from linkstudio.model.units import RateUnit

FILE_TYPES = {
    ".pdf": "PDF",
    ".svg": "SVG",
    ".png": "PNG",
    ".gif": "GIF animation",
    ".webp": "WebP animation",
    ".webm": "WebM video",
    ".dxf": "DXF",
    ".3mf": "3MF, to print",
    ".stl": "STL, to print",
    ".step": "STEP, for CAD",
    ".csv": "CSV table",
    ".xlsx": "Excel workbook",
}
_WITH_RATES = ("motion", "values", "report")
_STACKED = ("assembly", "side", "build")


class ExportForm:
    """`changed` is called whenever the entries describe another export."""

    def __init__(self, view: View, changed: Callable[[], None]) -> None:
        self._view = view
        self._changed = changed
        self._defaults: tuple[str, Sizes] | None = None  # the units and sizes that the typed ones override
        self.file_type = choice({}, lambda _: self._show_rows(), "The type of file")
        self.layout = form(("&Type", self.file_type))
        self.width = self._add_field("Width (pixels)", "Empty keeps the usual size")
        self.height = self._add_field("Height (pixels)", "Empty keeps the shape")
        self.steps = self._add_field("Steps", "A table's rows, or an animation's frames")
        self.rates = choice(RATE_NAMES, lambda _: changed(), "The unit of turning rates")
        self.layout.addRow("&Rates in", self.rates)
        self.title = self._add_field("Title", "At the top of the report. Empty keeps the design's name")
        self.author = self._add_field("Name", "Yours, under the title")
        self.sections: dict[Section, QCheckBox] = {}
        self._section_boxes = self._add_sections()
        self._is_for_building: bool | None = None
        self._units = "mm"
        self.ghosts = self._add_field("Ghost poses", "Further poses round the circuit, drawn faintly")
        self.bar_width = self._add_field("Bar width", "In the design's units")
        self.hole = self._add_field("Hole diameter", "In the design's units")
        self.thickness = self._add_field("Thickness", "Of each part that has none of its own")
        self.clearance = self._add_field("Clearance", "The least room between parts that pass in one layer")
        self.kerf = self._add_field("Kerf", "The width of the cut: outlines grow, and holes shrink, by half of it")
        self.backlash = self._add_field("Backlash", "The play of two wheels along their pitch circles")
        self.bed_width = self._add_field("Bed width", "The printer's. What does not fit goes on further beds")
        self.bed_depth = self._add_field("Bed depth", "The printer's, from front to back")
        for field, size in zip((self.bed_width, self.bed_depth), USUAL_BED, strict=True):
            field.setPlaceholderText(f"{size:g} mm")
        self._has_gears = False
        self.dimensions = self._add_box("&Dimensions")
        self.true_scale = self._add_box("Scale &1:1")
        self.exploded = self._add_box("E&xploded")
        self.cut_hardware = self._add_box("With &plates and spacers")
        self.printed_hardware = self._add_box("With &plates, pins and spacers", is_ticked=True)
        for row in range(1, self.layout.rowCount()):  # or the dialog would open high enough for them all
            self.layout.setRowVisible(row, False)

    @property
    def suffix(self) -> str:
        return self.file_type.currentData()

    def show_view(self, view: View, suffix: str | None = None) -> None:
        self._view = view
        fill(self.file_type, {each: FILE_TYPES[each] for each in view.suffixes}, suffix)
        self._show_rows()

    def show_defaults(self, design: Design, rates: RateUnit, is_making: bool = False) -> None:
        """What the empty fields stand for, and the window's unit of rates. Other defaults clear the sizes.

        The report has its build sheet at first only if the user `is_making`, or has sized or shaped the parts.
        """
        is_for_building = is_making or design.build != Build() or bool(design.shapes)
        if is_for_building != self._is_for_building:
            self._is_for_building = is_for_building
            self.sections["build"].setChecked(is_for_building)
        self._units = design.units
        fill(self.rates, RATE_NAMES, rates)
        sizes = sizes_of(design, PartSizes())
        for field, size in (
            (self.bar_width, sizes.bar_width),
            (self.hole, sizes.hole),
            (self.thickness, sizes.thickness),
            (self.clearance, sizes.clearance),
            (self.kerf, sizes.kerf),
            (self.backlash, sizes.backlash),
        ):
            field.setPlaceholderText("module / 20" if size is None else f"{size:g} {design.units}")
            if self._defaults != (design.units, sizes):
                field.clear()
        self._defaults = design.units, sizes
        self.ghosts.setPlaceholderText("0")
        self._has_gears = bool(design.gears)

    def settings(self) -> Settings:
        """From the rows on show. Raises an error that names a bad entry."""
        return Settings(
            width=self._count(self.width),
            height=self._count(self.height),
            steps=self._count(self.steps),
            ghosts=self._count(self.ghosts) or 0,
            bar_width=self._number(self.bar_width, self._units),
            hole=self._number(self.hole, self._units),
            thickness=self._number(self.thickness, self._units),
            clearance=self._number(self.clearance, self._units),
            kerf=self._number(self.kerf, self._units),
            backlash=self._number(self.backlash, self._units),
            dimensions=self._is_ticked(self.dimensions),
            true_scale=self._is_ticked(self.true_scale),
            hardware=self._has_hardware,
            exploded=self._is_ticked(self.exploded),
            rates=self.rates.currentData(),
            bed=self._bed,
            title=self.title.text().strip(),
            author=self.author.text().strip(),
            leave_out=[name for name, box in self.sections.items() if not box.isChecked()],
        )

    @property
    def _bed(self) -> tuple[float, float]:
        width, depth = self._number(self.bed_width, "mm"), self._number(self.bed_depth, "mm")
        usual_width, usual_depth = USUAL_BED
        return usual_width if width is None else width, usual_depth if depth is None else depth

    @property
    def _has_hardware(self) -> bool:
        return self._is_ticked(self.cut_hardware) or self._is_ticked(self.printed_hardware)

    def _add_field(self, title: str, tip: str) -> Field:
        field = Field(title)
        field.setToolTip(tip)
        field.textEdited.connect(lambda _: self._changed())
        self.layout.addRow(title, field)
        return field

    def _add_box(self, title: str, is_ticked: bool = False) -> QCheckBox:
        box = QCheckBox(title)
        box.setChecked(is_ticked)
        box.toggled.connect(lambda _: self._show_rows())
        self.layout.addRow(box)
        return box

    def _add_sections(self) -> QWidget:
        boxes = QWidget()
        grid = QGridLayout(boxes)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setVerticalSpacing(2)
        for place, name in enumerate(SECTIONS):
            box = QCheckBox("Build sheet" if name == "build" else name.capitalize())
            box.setChecked(True)
            box.clicked.connect(lambda _: self._show_rows())
            grid.addWidget(box, *divmod(place, 2))
            self.sections[name] = box
        self.layout.addRow(boxes)
        return boxes

    def _show_rows(self) -> None:
        view = self._view.name
        suffix = self.suffix
        has_pixels = suffix in (".png", *ANIMATIONS)
        has_steps = suffix in (*ANIMATIONS, *SHEETS) and view not in ("error", "values", "build")
        is_drawing = view == "drawing" and suffix != ".dxf"
        is_printed = view == "parts" and suffix in SOLIDS
        is_cut = (view == "parts" and not is_printed) or suffix == ".dxf"
        self._set_shown(view == "parts" and is_cut, self.cut_hardware)
        self._set_shown(is_printed, self.printed_hardware, self.bed_width, self.bed_depth)
        is_report = view == "report"
        self._set_shown(is_report, self.title, self.author, self._section_boxes)
        is_stacked = view in _STACKED or self._has_hardware or (is_report and self.sections["build"].isChecked())
        has_parts = is_cut or is_printed or is_stacked
        self._set_shown(has_pixels, self.width, self.height)
        self._set_shown(has_steps, self.steps)
        self._set_shown(view in _WITH_RATES, self.rates)
        self._set_shown(is_drawing, self.ghosts, self.dimensions, self.true_scale)
        self._set_shown(has_parts, self.bar_width, self.hole)
        self._set_shown(is_printed or is_stacked, self.thickness)
        self._set_shown(is_stacked, self.clearance)
        self._set_shown(is_cut, self.kerf)
        self._set_shown(has_parts and self._has_gears, self.backlash)
        self._set_shown(view == "assembly" and suffix not in SOLIDS, self.exploded)
        self._changed()

    def _set_shown(self, shown: bool, *widgets: QWidget) -> None:
        for widget in widgets:
            self.layout.setRowVisible(widget, shown)

    def _number(self, field: Field, unit: str = "") -> float | None:
        if self.layout.isRowVisible(field) and field.text().strip():
            return field.quantity(unit)
        return None

    def _count(self, field: Field) -> int | None:
        number = self._number(field)
        return None if number is None else round(number)

    def _is_ticked(self, box: QCheckBox) -> bool:
        return self.layout.isRowVisible(box) and box.isChecked()
