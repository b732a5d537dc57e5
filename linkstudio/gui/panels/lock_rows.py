"""The inspector's rows for locks: those that the selection has, and those that it could have."""

from collections.abc import Collection
from contextlib import suppress
from functools import partial
from typing import NamedTuple, get_args

from linkstudio.errors import DesignError
from linkstudio.gui import editing
from linkstudio.gui.document import Document
from linkstudio.gui.panels.form import Form
from linkstudio.gui.typed import Quantity
from linkstudio.model import edits
from linkstudio.model.design import Constraint, Design
from linkstudio.model.dragging import restore_locks
from linkstudio.model.edits import Part
from linkstudio.model.lockable import LockKind, Offer, concerns, offers
from linkstudio.model.locks import condition_of

_MOST_LOCKS = 40
_MOST_OFFERS = 3  # of each kind


class ShownLock(NamedTuple):
    constraint: Constraint
    holds: bool


def shown_locks(design: Design, parts: Collection[Part]) -> list[ShownLock]:
    """The constraints of the selection; with nothing selected, all."""
    shown = [each for each in design.constraints if not parts or concerns(design, parts, each.groups)]
    return [ShownLock(each, condition_of(design, each).holds(design)) for each in shown]


def add_lock_rows(form: Form, document: Document) -> None:
    design = document.design
    parts = document.selection
    locks = shown_locks(design, parts)
    offered: list[Offer] = []
    for kind in get_args(LockKind):
        with suppress(DesignError):  # the selection does not suit this kind
            offered += offers(design, parts, kind)[:_MOST_OFFERS]
    if locks or offered:
        form.heading("Locks")
    for lock in locks[:_MOST_LOCKS]:
        _add_lock(form, document, lock)
    if len(locks) > _MOST_LOCKS:
        form.heading(f"Select a link to see one of the other {len(locks) - _MOST_LOCKS}.", "muted")
    if not all(lock.holds for lock in locks):
        form.action("Make the locks hold", restore_locks)
    for offer in offered:
        _add_offer(form, document, offer)


def _add_lock(form: Form, document: Document, shown: ShownLock) -> None:
    lock = shown.constraint
    if not shown.holds:
        form.statement(f"{lock.label} does not hold", "problem")
    elif lock.kind == "angle":
        corner = Quantity("corner", lock.points)
        form.value(corner.label, lambda: lock.angle, partial(editing.set_value, document, corner), "°")
    else:
        form.statement(lock.label)
    form.remover(lock.label, lambda design: edits.remove_constraint(design, lock))


def _add_offer(form: Form, document: Document, offer: Offer) -> None:
    def lock() -> None:
        editing.lock(document, offer[0].kind, lambda current: _as_it_is_now(offer, current))

    form.command(_title(offer), lock)


def _title(offer: Offer) -> str:
    if len(offer) > 1:
        return "Lock equal lengths"
    lock = offer[0]
    if lock.kind == "angle":
        return f"Lock ∠{'–'.join(lock.points)}"
    return f"Lock {lock.label}"


def _as_it_is_now(offer: Offer, current: list[Offer]) -> Offer:
    """An angle is locked as it is now, which a drag may have changed since its button was made."""
    if offer[0].kind != "angle":
        return offer
    vertex = offer[0].points[1]
    return next(each for each in current if each[0].points[1] == vertex)
