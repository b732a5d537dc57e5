"""The inspector's rows for the shapes of links, the fits of pins, and obstacles."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import get_args

from linkstudio.errors import DesignError, LinkStudioError
from linkstudio.fabrication.sizes import PartSizes, Sizes, sizes_of
from linkstudio.gui.canvas.corners import shifted_obstacles
from linkstudio.gui.document import Document
from linkstudio.gui.panels.form import Form
from linkstudio.gui.panels.rows import Rows
from linkstudio.gui.widgets import choice, fill
from linkstudio.model import shape_edits
from linkstudio.model.design import GROUND, MILLIMETRES, Design, Fit, FitKind, Shape, ShapeKind
from linkstudio.model.fits import FIT_TITLES, bore_of, fit_kind, keyed_links, pin_of
from linkstudio.model.geometry import cross
from linkstudio.model.link_shapes import shape_of
from linkstudio.model.shapes import axis

KINDS: dict[ShapeKind, str] = {"hull": "Hull", "arms": "Arms", "bent": "Bent bar", "outline": "Outline"}
_FITS: dict[str, str] = dict(FIT_TITLES.items())
_FIRST_BEND = 0.25  # of a bar's length: how far aside it is bent at first, so that there is a bend to drag
_MOST_HOLDERS = 6  # of one pin, that get a row each
_AUTOMATIC, _FREE = "", "\0free"  # choices that no name can be


def what_decides_shape_rows(design: Design) -> object:
    kinds = {link: shape.kind for link, shape in design.shapes.items()}
    keyed = [point for point in design.fits if keyed_links(design, point)]
    return kinds, keyed, design.build.hardware, list(design.obstacles)


class _SizedRows(Rows):
    """The rows ask at every frame, and the design seldom changes."""

    _known: tuple[Design, Sizes] | None = None

    @property
    def sizes(self) -> Sizes:
        design = self._design
        if not self._known or self._known[0] is not design:
            self._known = design, sizes_of(design, PartSizes())
        return self._known[1]


def _with_kind(design: Design, link: str, kind: ShapeKind) -> Design:
    """A straight bar that is to be bent gets a bend, on the side away from the rest of the sketch."""
    changed = shape_edits.set_shape_kind(design, link, kind)
    ends = axis(design, link)
    if changed is design or kind != "bent" or not ends or len(design.links[link]) > 2:
        return changed
    start, end = (design.at[point] for point in ends)
    side = -1j if cross(end - start, design.centre - start) > 0 else 1j
    return shape_edits.set_bends(changed, link, [start + (end - start) * (0.5 + _FIRST_BEND * side)])


class ShapeRows(_SizedRows):
    """Of one link or several. A value that they do not share shows as "several"."""

    def __init__(self, form: Form, document: Document, links: Sequence[str]) -> None:
        super().__init__(form, document)
        self._links = links

    @property
    def _shapes(self) -> list[Shape]:
        return [shape_of(self._design, link) for link in self._links]

    def add(self) -> None:
        if not self._links:
            return
        units = self._design.units
        kinds = {shape.kind for shape in self._shapes}
        self._form.heading("Part")
        self._add_kind()
        if kinds == {"arms"} and len(self._links) == 1:
            self._add_hub(self._links[0])
        if kinds != {"outline"}:
            self._add_size("Bar width", lambda shape: shape.width, _with_width, lambda: self.sizes.bar_width, units)
        self._add_size(
            "Part thickness", lambda shape: shape.thickness, _with_thickness, lambda: self.sizes.thickness, units
        )
        if GROUND not in self._links:
            self._add_size("Layer", lambda shape: shape.layer, _with_layer, lambda: None, "")

    def _add_kind(self) -> None:
        def chosen(kind: ShapeKind) -> None:
            def change(design: Design) -> Design:
                for link in self._links:
                    design = _with_kind(design, link, kind)
                return design

            self._document.edit("Set shape", change, redraw=False)

        def update() -> None:
            kinds = {shape.kind for shape in self._shapes}
            fill(box, KINDS, min(kinds))
            if len(kinds) > 1:
                box.setCurrentIndex(-1)

        box = choice(KINDS, chosen, "Shape")
        box.setPlaceholderText("Several")
        self._form.control("Shape", box, update)

    def _add_hub(self, link: str) -> None:
        def read() -> str:
            hub = self._shapes[0].hub
            return _FREE if isinstance(hub, tuple) else hub or _AUTOMATIC

        def write(design: Design, chosen: str) -> Design:
            held = design.links[link]
            middle = sum(design.at[point] for point in held) / len(held)
            hub = (middle.real, middle.imag) if chosen == _FREE else chosen or None
            return shape_edits.set_shape(design, link, replace(shape_of(design, link), hub=hub))

        if held := self._design.links[link]:
            items = {_AUTOMATIC: "Automatic", **{point: point for point in held}, _FREE: "A place to drag"}
            self._form.choice("Arms from", items, read, write, redraw=False)

    def _add_size(
        self,
        name: str,
        read: Callable[[Shape], float | None],
        write: Callable[[Shape, float | None], Shape],
        usual: Callable[[], float | None],
        unit: str,
    ) -> None:
        def shown() -> float | str:
            values = {read(shape) for shape in self._shapes}
            if len(values) > 1:
                return "several"
            return values.pop() or (f"{size:g}" if (size := usual()) else "automatic")

        def change(design: Design, value: float | None) -> Design:
            for link in self._links:
                design = shape_edits.set_shape(design, link, write(shape_of(design, link), value))
            return design

        self._form.optional(name, shown, change, unit)


def _with_width(shape: Shape, width: float | None) -> Shape:
    return replace(shape, width=width)


def _with_thickness(shape: Shape, thickness: float | None) -> Shape:
    return replace(shape, thickness=thickness)


def _with_layer(shape: Shape, layer: float | None) -> Shape:
    if layer is not None and not layer.is_integer():
        raise DesignError(f"A layer is a whole number, counted from the back plate, not {layer:g}.")
    return replace(shape, layer=None if layer is None else int(layer))


class FitRows(_SizedRows):
    """Of the holes at one point, or the kind alone for several. Its sizes are in millimetres, as hardware's are."""

    def __init__(self, form: Form, document: Document, points: Sequence[str]) -> None:
        super().__init__(form, document)
        self._points = points

    def add(self) -> None:
        if not self._points:
            return
        self._form.heading("Pin" if len(self._points) == 1 else "Pins")
        self._add_kind()
        if len(self._points) > 1:
            return
        (point,) = self._points
        design = self._design
        if len(design.holders[point]) > 1:
            for link in design.holders[point][:_MOST_HOLDERS]:
                self._add_link(point, link)
        self._add_size("Pin diameter", lambda fit: fit.pin, lambda fit, pin: replace(fit, pin=pin), self._usual_pin)
        self._add_size(
            "Running hole", lambda fit: fit.hole, lambda fit, hole: replace(fit, hole=hole), self._usual_hole
        )
        if keyed_links(design, point):
            self._add_size(
                "Across flat", lambda fit: fit.flat, lambda fit, flat: replace(fit, flat=flat), self._usual_flat
            )

    def _fit(self, point: str) -> Fit:
        return self._design.fits.get(point, Fit())

    def _add_kind(self) -> None:
        def chosen(kind: str) -> None:
            def change(design: Design) -> Design:
                for point in self._points:
                    design = shape_edits.set_fit(design, point, replace(self._fit(point), kind=_fit_named(kind)))
                return design

            self._document.edit("Set fit", change, redraw=False)

        def update() -> None:
            kinds = {self._fit(point).kind or _AUTOMATIC for point in self._points}
            fill(box, items, min(kinds))
            if len(kinds) > 1:
                box.setCurrentIndex(-1)

        items = {_AUTOMATIC: "Automatic", **_FITS}
        box = choice(items, chosen, "Fit")
        box.setPlaceholderText("Several")
        self._form.control("Fit", box, update)

    def _add_link(self, point: str, link: str) -> None:
        """Its first choice says what the pin's fit makes of this hole."""

        def chosen(kind: str) -> None:
            change = partial(shape_edits.set_link_fit, point=point, link=link, kind=_fit_named(kind))
            self._document.edit("Set fit", change, redraw=False)

        def update() -> None:
            own = self._fit(point).links.get(link)
            usual = "As the pin" if own else f"({FIT_TITLES[fit_kind(self._design, point, link)]})"
            fill(box, {_AUTOMATIC: usual, **_FITS}, own)

        box = choice({}, chosen, f"The hole in {link}")
        self._form.control(f"In {link}", box, update)

    def _usual_pin(self, design: Design, point: str) -> float:
        return pin_of(design, point, self.sizes.hole).diameter

    def _usual_hole(self, design: Design, point: str) -> float:
        links = design.holders[point]
        return max((bore_of(design, point, link, self.sizes.hole).diameter for link in links), default=0.0)

    def _usual_flat(self, design: Design, point: str) -> float:
        return pin_of(design, point, self.sizes.hole).flat or 0.0

    def _add_size(
        self,
        name: str,
        read: Callable[[Fit], float | None],
        write: Callable[[Fit, float | None], Fit],
        usual: Callable[[Design, str], float],
    ) -> None:
        (point,) = self._points

        def shown() -> float | str:
            design = self._design
            try:
                return read(self._fit(point)) or f"{usual(design, point) * MILLIMETRES[design.units]:.4g}"
            except LinkStudioError:  # the Parts panel says what does not fit
                return "automatic"

        def change(design: Design, value: float | None) -> Design:
            return shape_edits.set_fit(design, point, write(self._fit(point), value))

        self._form.optional(name, shown, change, "mm")


def _fit_named(name: str) -> FitKind | None:
    kinds: tuple[FitKind, ...] = get_args(FitKind)
    return next((kind for kind in kinds if kind == name), None)


def add_obstacle_rows(form: Form, document: Document, name: str) -> None:
    """The place and size of the upright rectangle round it. `way` is 1 along x, and i along y."""

    def span(design: Design, way: complex) -> tuple[float, float]:
        reaches = [(corner / way).real for corner in design.obstacles[name].corners]
        return min(reaches), max(reaches) - min(reaches)

    def moved(way: complex, design: Design, value: float) -> Design:
        return shifted_obstacles(design, [name], way * (value - span(design, way)[0]))

    def stretched(way: complex, design: Design, value: float) -> Design:
        low, size = span(design, way)
        if value <= 0 or size == 0:
            raise DesignError(f"{name} can be stretched only from one size above 0 to another. Drag its corners.")
        obstacle = design.obstacles[name].carried(lambda at: at + way * ((at / way).real - low) * (value / size - 1))
        return shape_edits.set_obstacle(design, name, obstacle)

    def set_closed(design: Design, closed: bool) -> Design:
        return shape_edits.set_obstacle(design, name, replace(design.obstacles[name], closed=closed))

    def low_of(way: complex) -> float:
        return span(document.design, way)[0]

    def size_of(way: complex) -> float:
        return span(document.design, way)[1]

    units = document.design.units
    for title, way in (("Left", 1), ("Bottom", 1j)):
        form.number(title, partial(low_of, way), partial(moved, way), units, redraw=False)
    for title, way in (("Width", 1), ("Height", 1j)):
        form.number(title, partial(size_of, way), partial(stretched, way), units, redraw=False)
    form.check("Closed and solid", lambda: document.design.obstacles[name].closed, set_closed, redraw=False)
