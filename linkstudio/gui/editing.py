"""The Edit menu's work on the selection."""

from collections.abc import Callable, Collection, Iterable
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np
from PySide6.QtWidgets import QApplication

from linkstudio.analysis.study import PlanarStudy
from linkstudio.files.designs import dumps, read_text
from linkstudio.gui.document import Document
from linkstudio.gui.typed import Quantity
from linkstudio.kinematics.locking import add_constraints
from linkstudio.model import arrange, edits, load_edits
from linkstudio.model.design import GROUND, Design, Mass
from linkstudio.model.edits import Part
from linkstudio.model.lockable import LockKind, Offer, concerns, offers
from linkstudio.model.masses import material_of
from linkstudio.model.spherical import planar

_BESIDE = 0.2 - 0.2j  # of its size: how far from its original a design is pasted, if the cursor is elsewhere
_SWUNG_SHARE = 0.8  # of the input's range, so that a driving dyad keeps it clear of its dead points
_WIDEST_SWING = 120.0  # degrees; a wider swing gives the dyad a poor transmission angle


def select_all(document: Document) -> None:
    design = document.design
    points = [Part("point", name) for name in design.points]
    links = [Part("link", name) for name in design.links if name != GROUND]
    document.select(points + links + [Part("obstacle", name) for name in design.obstacles])


def delete(document: Document) -> None:
    parts = document.selection
    if parts:
        document.select(())
        document.edit("Delete", lambda design: edits.delete(design, parts))


def copy(document: Document) -> None:
    """The clipboard gets the text of a design file, so it can be pasted into another window or an editor."""
    if document.selection:
        extract = arrange.extract(document.moment.redrawn, document.selection)
        QApplication.clipboard().setText(dumps(extract))


def cut(document: Document) -> None:
    copy(document)
    delete(document)


def paste(document: Document, at: complex | None) -> None:
    """Put the clipboard's design at a place, or else beside its original, and select it."""
    notes: list[str] = []
    added: list[Part] = []

    def change(design: Design) -> Design:
        reading = read_text(QApplication.clipboard().text())
        notes.extend(reading.notes)
        pasted = arrange.convert_units(planar(reading.design, "Pasting"), design.units)
        shift = 0j
        if at is not None:
            shift = at - (pasted.centre if pasted.points else _middle_of_obstacles(pasted, pasted.obstacles))
        elif design.points:
            shift = _BESIDE * (pasted.size if pasted.points else design.size)
        design, parts = arrange.merge(design, pasted, shift)
        added.extend(parts)
        return design

    if document.edit("Paste", change):
        document.select(added)
    if notes:
        document.refused.emit(" ".join(notes))


class Transformed(NamedTuple):
    """What is mirrored, rotated or scaled, and the centre about which it is."""

    points: list[str]
    obstacles: list[str]
    centre: complex

    def by(self, design: Design, factor: complex, mirror: bool = False) -> Design:
        return arrange.transform(design, self.points, self.centre, factor, mirror=mirror, obstacles=self.obstacles)


def to_transform(document: Document) -> Transformed:
    """Several selected points, or obstacles, go about their middle. Otherwise all goes, about the selected point or
    the middle of all."""
    design = document.moment.redrawn
    points = arrange.points_of(design, document.selection)
    obstacles = arrange.obstacles_of(document.selection)
    if obstacles and not points:
        return Transformed([], obstacles, _middle_of_obstacles(design, obstacles))
    central = points or list(design.points)
    centre = sum(design.at[name] for name in central) / max(len(central), 1)
    if len(points) > 1:
        return Transformed(points, obstacles, centre)
    return Transformed(list(design.points), list(design.obstacles), centre)


def _middle_of_obstacles(design: Design, names: Iterable[str]) -> complex:
    corners = [corner for name in names for corner in design.obstacles[name].corners]
    return sum(corners) / max(len(corners), 1)


def mirror(document: Document, sideways: bool) -> None:
    chosen = to_transform(document)
    factor = -1 if sideways else 1  # a mirror image top to bottom, turned by half a turn, is one left to right
    document.edit("Mirror", lambda design: chosen.by(design, factor, mirror=True))


def separate(document: Document) -> None:
    points = sorted(part.name for part in document.selection if part.kind == "point")
    pins = [point for point in points if len(document.design.holders[point]) > 1]
    if not pins:
        document.refused.emit("Select a pin that joins two links first.")
        return

    def change(design: Design) -> Design:
        for pin in pins:
            design = edits.separate(design, pin)
        return design

    document.edit("Separate", change)


def set_value(
    document: Document,
    quantity: Quantity,
    value: float,
    also: Collection[Quantity] = (),
    instead_of: Collection[Quantity] = (),
) -> bool:
    """Set a typed value, as `TypedValues.write` does, and say so if it changed another."""
    before = document.moment.redrawn
    typed = document.typed

    def change(design: Design) -> Design:
        return typed.write(design, quantity, value, also, instead_of)

    if not document.edit(f"Set {quantity.label}", change):
        return False
    after = document.moment.redrawn
    typed.remember(after, quantity)
    changes = typed.changes(before, after, but=quantity)
    if changes:
        document.refused.emit(f"Both cannot hold: making {quantity.label} {quantity.text(after)} changed {changes}.")
    return True


def lock(document: Document, kind: LockKind, choose: Callable[[list[Offer]], Offer] = lambda found: found[0]) -> None:
    """Add the likeliest lock of a kind that the selection can have, or the one that `choose` picks."""

    def change(design: Design) -> Design:
        offer = choose(offers(design, document.selection, kind))
        return add_constraints(design, offer, document.typed.conditions(design))

    before = document.moment.redrawn
    if not document.edit("Lock", change):
        return
    changes = document.typed.changes(before, document.design)
    if changes:
        document.refused.emit(f"The lock changed {changes}.")


def unlock(document: Document) -> None:
    """Remove every lock that the selection has a part in."""
    design = document.design
    padlocks = [pair for pair in design.locks if concerns(design, document.selection, [pair])]
    constraints = [each for each in design.constraints if concerns(design, document.selection, each.groups)]
    if not padlocks and not constraints:
        document.refused.emit("Select a point or a link that has a lock first.")
        return
    unlocked = replace(
        design,
        locks=tuple(pair for pair in design.locks if pair not in padlocks),
        constraints=tuple(each for each in design.constraints if each not in constraints),
    )
    document.edit("Unlock", lambda _: unlocked, redraw=False)


def switch_gravity(document: Document) -> None:
    is_on = not document.design.gravity
    if document.edit("Gravity", partial(load_edits.set_gravity, is_on=is_on), redraw=False):
        document.announced.emit("Gravity is on." if is_on else "Gravity is off.")


def usual_plate(design: Design) -> Mass:
    """A first plate is as wide and as thick as the parts that would be made."""
    from linkstudio.fabrication.sizes import PartSizes, sizes_of  # which the first window does without

    sizes = sizes_of(design, PartSizes())
    return load_edits.usual_plate(design, sizes.bar_width, sizes.thickness)


def weigh_every_link(document: Document, like: str | None = None) -> None:
    """Work out each mass that is not typed from its link's shape: as a plate like that of one link, or the usual."""
    design = document.design
    plate = design.masses[like] if like else usual_plate(design)
    if document.edit("Weigh every link", partial(load_edits.with_plates, plate=plate), redraw=False):
        material = material_of(plate) or "that density"
        sizes = f"{plate.thickness:g} {design.units} thick and {plate.width:g} {design.units} wide"
        document.announced.emit(f"Each link without a typed mass is a plate of {material}, {sizes}.")


def add_cognates(document: Document) -> None:
    """Each is pinned to the traced point, whose curve it draws too."""
    from linkstudio.synthesis import related_linkages

    traced = next(iter(document.study.coupler_curves), "")

    def change(design: Design) -> Design:
        for cognate in related_linkages.cognates(design):
            design, _ = arrange.merge(design, replace(cognate, drives=(), traces=(), task=None))
            its_tracer = list(design.points)[-1]
            design = edits.pin(design, its_tracer, traced)
        return design

    document.edit("Add cognates", change)


def add_driver(document: Document) -> None:
    """Swing the input over most of its range."""
    from linkstudio.synthesis import related_linkages

    study = document.study
    mechanism = study.steady.mechanism if isinstance(study, PlanarStudy) else None
    if not mechanism or not mechanism.input_range or not mechanism.circuit.moves or mechanism.input_unit != "°":
        document.refused.emit("A driving dyad is for a turning input that only rocks.")
        return
    low, high = mechanism.input_range
    swing = min(_SWUNG_SHARE * (high - low), _WIDEST_SWING)
    first_input = (low + high - swing) / 2
    travel = float(mechanism.travel_to(np.array([first_input]))[0])
    document.edit("Add driving dyad", lambda _: related_linkages.add_driver(mechanism.pose(travel).redrawn(), swing))
