"""Exact values of whatever is selected; with nothing selected, every length and drive."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QLayout

from linkstudio.errors import listing
from linkstudio.gui import editing
from linkstudio.gui.panels.form import Form
from linkstudio.gui.panels.lock_rows import add_lock_rows, shown_locks
from linkstudio.gui.panels.panel import Panel
from linkstudio.gui.typed import Quantity
from linkstudio.gui.widgets import column, scrolling
from linkstudio.model import edits
from linkstudio.model.arrange import convert_units, points_of
from linkstudio.model.design import GROUND, MILLIMETRES, Design
from linkstudio.model.edits import Part
from linkstudio.model.geometry import bearing, heading
from linkstudio.model.shapes import axis, dimensions, slide_offset
from linkstudio.model.spherical import SphericalDesign

_MOST_ROWS = 40


class Inspector(Panel):
    def build(self) -> QLayout:
        self._area = scrolling()
        self._layout_key: Any = None
        self.form = Form(self.document)
        self.document.selected.connect(self.invalidate)
        return column(self._area)

    def refresh(self) -> str | None:
        design, parts = self.document.design, self.document.selection
        slides = [(name, s.point, s.link, s.guide) for name, s in design.slides.items()]
        drives = [(d.link, d.base, d.slide, bool(d.limits)) for d in design.drives]
        owners = {link for point in points_of(design, parts) for link in design.holders[point]}
        lengths = [dimensions(design, link) for link in design.links if link in owners or not parts]
        locks = shown_locks(design, parts)
        spherical = bool(self.document.study.sphere)
        key = (spherical, parts, design.units, [*design.points], design.links, slides, drives, lengths, locks)
        if key != self._layout_key:
            self._layout_key = key
            self._rebuild(design, parts)
        return None

    def _rebuild(self, design: Design, parts: frozenset[Part]) -> None:
        """Make the form anew. The focus and the scroll bar stay where they were."""
        focused, scrolled = self.form.focused, self._area.verticalScrollBar().value()
        if old := self._area.takeWidget():
            old.deleteLater()
        self.form = Form(self.document)
        self.form.stepped.connect(self._step)
        if self.document.study.sphere:
            self._sphere()
        elif len(parts) == 1:
            kind, name = next(iter(parts))
            {"point": self._point, "link": self._link, "slide": self._slide, "drive": self._drive}[kind](name)
        else:
            self._overview(design, parts)
        add_lock_rows(self.form, self.document)
        self.form.finish()
        self._area.setWidget(self.form)
        self._area.verticalScrollBar().setValue(scrolled)
        if focused in self.form.fields:
            self.form.show_values()
            self.form.focus(focused)

    def _step(self, name: str, by: int) -> None:
        self.form.step(name, by)
        QTimer.singleShot(0, self, self._show_focus)  # a new form is not laid out yet

    def _show_focus(self) -> None:
        if name := self.form.focused:
            self._area.ensureWidgetVisible(self.form.fields[name])

    def follow(self) -> None:
        self.form.show_values()

    def focus_first(self) -> None:
        """Go to the first number, ready for typing."""
        if numbers := [name for name in self.form.values if name != "Name"]:
            self.form.focus(numbers[0])

    def _typed(self, name: str, quantity: Quantity, read: Callable[[], float] | None = None, **how: Any) -> None:
        """A row for a quantity. One that changes as the mechanism moves is shown by `read`."""
        document = self.document

        def enter(value: float) -> None:
            before = document.moment.redrawn
            if editing.set_value(document, quantity, value, **how) and quantity.kind not in ("x", "y"):
                self._report_lengths(before, document.design, quantity)

        unit = "°" if quantity.is_angle else document.design.units
        self.form.value(name, read or (lambda: quantity.read(document.design)), enter, unit)

    def _report_lengths(self, before: Design, after: Design, typed: Quantity) -> None:
        """Name the other lengths that had to change, even those that were only drawn."""
        pairs = dict.fromkeys(pair for link in before.links for pair in dimensions(before, link))
        lengths = [Quantity("length", pair) for pair in pairs]
        changed = [each for each in lengths if each != typed and not each.has_value(after, each.read(before))]
        if changed:
            made = listing(f"{each.label} {each.text(after)}" for each in changed)
            self.document.announced.emit(f"That also made {made}.")

    def _overview(self, design: Design, parts: frozenset[Part]) -> None:
        links = [name for name in design.links if not parts or Part("link", name) in parts]
        if parts:
            self.form.heading(f"{len(parts)} things selected", "muted")
        else:
            units = {unit: unit for unit in MILLIMETRES}
            self.form.choice("Units", units, lambda: self.document.design.units, convert_units, redraw=False)
        pairs = list(dict.fromkeys(pair for link in links for pair in dimensions(design, link)))
        if not parts and not pairs:
            self.form.heading("Lengths, coordinates and speeds appear here as you draw.", "muted")
        self._lengths(pairs)
        for index in range(0 if parts else min(len(design.drives), 4)):
            self._drive(str(index), brief=True)

    def _sphere(self) -> None:
        def angle(name: str, field: str, place: int) -> None:
            def write(design: SphericalDesign, value: float) -> SphericalDesign:
                values: Any = tuple(value if i == place else old for i, old in enumerate(getattr(design, field)))
                return replace(design, **{field: values})

            self.form.number(name, lambda: getattr(self.document.study.subject, field)[place], write, "°")

        self.form.heading("Twists")
        for i, name in enumerate(("τ₁ input", "τ₂ coupler", "τ₃ output", "τ₄ ground")):
            angle(name, "twists", i)
        self.form.heading("Traced point, from A")
        for i, name in enumerate(("Along", "Aside")):
            angle(name, "coupler", i)
        self.form.heading("Drive")
        self.form.number(
            "Speed", lambda: self.document.study.movement.rate * 60 / math.tau, lambda d, v: replace(d, speed=v), "rpm"
        )
        self.form.action("Other assembly mode", lambda design: replace(design, mode=-design.mode))

    def _lengths(self, pairs: list[tuple[str, str]]) -> None:
        if pairs:
            self.form.heading("Lengths")
        for p, q in pairs[:_MOST_ROWS]:
            self._length(p, q)
        if len(pairs) > _MOST_ROWS:
            self.form.heading(f"Select a link to see one of the other {len(pairs) - _MOST_ROWS}.", "muted")

    def _length(self, p: str, q: str) -> None:
        document = self.document
        self._typed(f"{p}–{q}", Quantity("length", (p, q)))
        self.form.lock(lambda: edits.is_locked(document.design, p, q), lambda d, v: edits.set_locked(d, p, q, v))

    def _name(self, part: Part) -> None:
        def rename(name: str) -> None:
            if self.document.edit("Rename", lambda design: edits.rename(design, part, name), redraw=False):
                self.document.typed.rename(part, name)
                self.document.select([Part(part.kind, name)])

        self.form.heading(part.kind.capitalize())
        self.form.text("Name", part.name, rename)

    def _point(self, name: str) -> None:
        document, form, design = self.document, self.form, self.document.design
        self._name(Part("point", name))
        self._typed("x", Quantity("x", (name,)), lambda: document.moment.pose.point(name).real)
        self._typed("y", Quantity("y", (name,)), lambda: document.moment.pose.point(name).imag)
        form.check(
            "Fixed to the ground",
            lambda: name in document.design.links[GROUND],
            lambda d, fixed: (edits.attach if fixed else edits.detach)(d, name, GROUND),
        )
        form.check(
            "Trace its path", lambda: name in document.design.traces, lambda d, v: edits.set_traced(d, name, v), False
        )
        if len(design.holders[name]) > 1:
            form.action("Separate the pin", lambda d: edits.separate(d, name))
        pairs = [pair for link in design.holders[name] for pair in dimensions(design, link) if name in pair]
        self._lengths(list(dict.fromkeys(pairs)))
        for link in design.holders[name]:
            if (ends := axis(design, link)) and (ends[0], name) in dimensions(design, link)[1:]:
                self._polar(link, *ends, name)
        for index, drive in enumerate(design.drives):
            if drive.link and name in design.shared_points(drive.link, drive.base):
                self._drive(str(index), brief=True)

    def _polar(self, link: str, origin: str, towards: str, point: str) -> None:
        """A point by its distance and angle on a link, in place of its two distances."""
        distance, corner = Quantity("length", (origin, point)), Quantity("corner", (towards, origin, point))
        other = [Quantity("length", (towards, point))]
        self.form.heading(f"On {link}, from {origin} towards {towards}")
        self._typed("Distance", distance, also=[corner], instead_of=other)
        self._typed("Angle", corner, instead_of=other)

    def _link(self, name: str) -> None:
        document = self.document
        self._name(Part("link", name))
        self._lengths(dimensions(document.design, name))
        if ends := axis(document.design, name):
            self._typed(
                "Angle",
                Quantity("direction", (name,)),
                lambda: bearing(document.moment.pose.point(ends[1]) - document.moment.pose.point(ends[0])),
            )
        for pair in dimensions(document.design, name)[:7]:
            self._envelope(pair)

    def _envelope(self, pair: tuple[str, str]) -> None:
        self.form.check(
            f"Envelope of the line {pair[0]}–{pair[1]}".replace("&", "&&"),
            lambda: pair in self.document.design.envelopes,
            lambda design, shown: edits.set_envelope(design, pair, shown),
            redraw=False,
        )

    def _slide(self, name: str) -> None:
        document, form, slide = self.document, self.form, self.document.design.slides[name]

        def changed(design: Design, **values: Any) -> Design:
            return edits.set_slide(design, name, replace(design.slides[name], **values))

        self._name(Part("slide", name))
        self._typed(
            "Angle",
            Quantity("slope", (name,)),
            lambda: bearing(heading(document.design.slides[name].angle) * document.moment.pose.turn(slide.guide)),
        )
        if offset := slide_offset(document.design, name):
            self._typed("Offset", Quantity("offset", (name,)))
            form.heading(f"How far its line passes to the left of {offset.origin}.", "muted")
        guides = {link: link for link in document.design.links if link != slide.link}
        form.choice("Guide", guides, lambda: slide.guide, lambda design, guide: changed(design, guide=guide))
        form.check(
            "Turns, as a pin in a slot", lambda: document.design.slides[name].turns, lambda d, v: changed(d, turns=v)
        )
        for index, drive in enumerate(document.design.drives):
            if drive.slide == name:
                self._drive(str(index))

    def _drive(self, name: str, brief: bool = False) -> None:
        document, form, index = self.document, self.form, int(name)
        design, drive = document.design, document.design.drives[index]
        unit = design.units if drive.slide else "°"

        def changed(design: Design, **values: Any) -> Design:
            return edits.set_drive(design, index, replace(design.drives[index], **values))

        def limit(end: int) -> None:
            def write(design: Design, value: float) -> Design:
                low, high = design.drives[index].limits or (0, 0)
                return changed(design, limits=(low, value) if end else (value, high))

            form.number(
                ("From", "To")[end], lambda: (document.design.drives[index].limits or (0, 0))[end], write, unit, False
            )

        form.heading(f"Drive on {drive.slide or drive.link}")
        speed = f"{unit}/s" if drive.slide else "rpm"
        form.number("Speed", lambda: document.design.drives[index].speed, lambda d, v: changed(d, speed=v), speed)
        if brief:
            return
        if drive.link:
            links = {link: link for link in design.links}
            form.choice("Turns", links, lambda: drive.link, lambda design, link: changed(design, link=link))
            form.choice("Against", links, lambda: drive.base, lambda design, base: changed(design, base=base))
        reach = float(f"{design.size / 5:.1g}") if drive.slide else 45.0
        form.check(
            "Limit its travel", lambda: drive.limits, lambda d, v: changed(d, limits=(-reach, reach) if v else None)
        )
        for end in (0, 1) if drive.limits else ():
            limit(end)
