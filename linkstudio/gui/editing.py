"""The Edit menu's work on the selection."""

from collections.abc import Callable, Collection
from dataclasses import replace

import numpy as np
from PySide6.QtWidgets import QApplication

from linkstudio.files.designs import dumps, read_text
from linkstudio.gui.canvas.moving import chosen_points
from linkstudio.gui.document import Document
from linkstudio.gui.typed import Quantity
from linkstudio.kinematics.locking import add_constraints
from linkstudio.model import arrange, edits
from linkstudio.model.design import GROUND, Design
from linkstudio.model.edits import Part
from linkstudio.model.lockable import LockKind, Offer, concerns, offers
from linkstudio.model.spherical import planar
from linkstudio.synthesis import related_linkages


def select_all(document: Document) -> None:
    design = document.design
    document.select(
        [*(Part("point", p) for p in design.points), *(Part("link", n) for n in design.links if n != GROUND)]
    )


def delete(document: Document) -> None:
    parts = document.selection
    if parts:
        document.select(())
        document.edit("Delete", lambda design: edits.delete(design, parts))


def copy(document: Document) -> None:
    """The clipboard gets the text of a design file, so it can be pasted into another window or an editor."""
    if document.selection:
        QApplication.clipboard().setText(dumps(arrange.extract(document.moment.redrawn, document.selection)))


def cut(document: Document) -> None:
    copy(document)
    delete(document)


def paste(document: Document, at: complex | None) -> None:
    """Put the clipboard's design at a place, or else beside its original."""

    def read() -> tuple[Design, complex]:
        reading = read_text(QApplication.clipboard().text())
        notes.extend(reading.notes)
        other = arrange.convert_units(planar(reading.design, "Pasting"), document.design.units)
        beside = (0.2 - 0.2j) * other.size if document.design.points else 0
        return other, beside if at is None else at - other.centre

    notes: list[str] = []
    insert(document, "Paste", read)
    if notes:
        document.refused.emit(" ".join(notes))


def insert(document: Document, text: str, source: Callable[[], tuple[Design, complex]]) -> None:
    """Add a design, shifted, to the sketch and select it."""
    added: list[Part] = []

    def change(design: Design) -> Design:
        design, parts = arrange.merge(design, *source())
        added.extend(parts)
        return design

    if document.edit(text, change):
        document.select(added)


def mirror(document: Document, sideways: bool) -> None:
    points, about = chosen_points(document)
    document.edit("Mirror", lambda design: arrange.transform(design, points, about, -1 if sideways else 1, mirror=True))


def separate(document: Document) -> None:
    pins = [
        name for kind, name in sorted(document.selection) if kind == "point" and len(document.design.holders[name]) > 1
    ]

    def change(design: Design) -> Design:
        for pin in pins:
            design = edits.separate(design, pin)
        return design

    document.edit("Separate", change) if pins else document.refused.emit("Select a pin that joins two links first.")


def set_value(
    document: Document,
    quantity: Quantity,
    value: float,
    also: Collection[Quantity] = (),
    instead_of: Collection[Quantity] = (),
) -> bool:
    """Set a typed value, as `TypedValues.write` does, and say so if it changed another."""
    before, typed = document.moment.redrawn, document.typed
    if not document.edit(f"Set {quantity.label}", lambda d: typed.write(d, quantity, value, also, instead_of)):
        return False
    after = document.moment.redrawn
    typed.remember(after, quantity)
    if changes := typed.changes(before, after, but=quantity):
        document.refused.emit(f"Both cannot hold: making {quantity.label} {quantity.text(after)} changed {changes}.")
    return True


def lock(document: Document, kind: LockKind, choose: Callable[[list[Offer]], Offer] = lambda found: found[0]) -> None:
    """Add the likeliest lock of a kind that the selection can have, or the one that `choose` picks."""

    def change(design: Design) -> Design:
        offer = choose(offers(design, document.selection, kind))
        return add_constraints(design, offer, document.typed.conditions(design))

    before = document.moment.redrawn
    if document.edit("Lock", change) and (changes := document.typed.changes(before, document.design)):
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


def add_cognates(document: Document) -> None:
    def change(design: Design) -> Design:
        for cognate in related_linkages.cognates(design):
            design = arrange.merge(design, replace(cognate, drives=(), traces=()))[0]
            design = edits.pin(design, list(design.points)[-1], original)
        return design

    original = next(iter(document.study.coupler_curves), "")
    document.edit("Add cognates", change)


def add_driver(document: Document) -> None:
    """Swing the input over most of its range."""
    mechanism = document.study.mechanism
    if not (limits := mechanism.input_range) or not mechanism.circuit.moves or mechanism.input_unit != "°":
        document.refused.emit("A driving dyad is for a turning input that only rocks.")
        return
    swing = min(0.8 * (limits[1] - limits[0]), 120.0)
    start = float(mechanism.travel_to(np.array([(sum(limits) - swing) / 2]))[0])
    document.edit("Add driving dyad", lambda _: related_linkages.add_driver(mechanism.pose(start).redrawn(), swing))
