"""`mend`: the nearest design that is exactly special, and the findings that say that there is one."""

import warnings
from collections.abc import Collection
from dataclasses import dataclass, replace
from typing import Any, TypeVar

from linkstudio.analysis.mending.notes import describe, furthest_move
from linkstudio.analysis.mending.search import Mended, mend_machine
from linkstudio.errors import DesignError, LinkStudioWarning, listing
from linkstudio.kinematics.freedom import REMOVE_SOMETHING, Finding
from linkstudio.kinematics.machines import Machines
from linkstudio.kinematics.mechanism import Mechanism
from linkstudio.model.design import Design, check_number
from linkstudio.model.locks import kept_length
from linkstudio.model.schema import to_data
from linkstudio.model.spherical import AnyDesign, SphericalDesign
from linkstudio.progress import Progress, quiet

USUAL_TOLERANCE = 1e-3  # of the design's size
_LARGEST_TOLERANCE = 0.02  # beyond this, nearly every linkage is nearly special

EitherDesign = TypeVar("EitherDesign", Design, SphericalDesign)


@dataclass(frozen=True)
class Mending:
    """The mended `design`, the furthest that a point has `moved`, and a finding for each machine that was changed.

    `skipped` says which machines were not looked at.
    """

    design: AnyDesign
    moved: float = 0.0
    findings: tuple[Finding, ...] = ()
    skipped: tuple[str, ...] = ()

    @property
    def notes(self) -> list[str]:
        return [finding.message for finding in self.findings]

    def to_data(self) -> dict[str, Any]:
        return {"design": to_data(self.design), "moved": self.moved, "notes": [*self.notes, *self.skipped]}

    def explaining(self, findings: tuple[Finding, ...]) -> tuple[Finding, ...]:
        """Its own findings, and then the others. What mending would free no longer asks for a link to be removed."""
        mended = {link for finding in self.findings for link in finding.links}
        others = [
            replace(each, message=each.message.removesuffix(REMOVE_SOMETHING)) if mended & {*each.links} else each
            for each in findings
        ]
        return (*self.findings, *others)


def mend(design: EitherDesign, tolerance: float | None = None) -> EitherDesign:
    """The nearest design in which the folds that just miss touch, and the links that are nearly redundant fit.

    No point moves further than `tolerance`, a length, which is a thousandth of the design's size unless it is given.
    A design that would move the same anyway is returned as it is. So is a machine with gears, cams or curved slots,
    with a warning.
    """
    mending = find_mending(design, tolerance)
    for note in mending.skipped:
        warnings.warn(note, LinkStudioWarning, stacklevel=2)
    mended = mending.design
    assert isinstance(mended, type(design))
    return mended


def find_mending(
    design: AnyDesign, tolerance: float | None = None, progress: Progress = quiet, fixed: Collection[str] = ()
) -> Mending:
    """As `mend`, with what was done. The points in `fixed` stay where they are."""
    if isinstance(design, SphericalDesign):
        return Mending(design)
    share = _share(design, tolerance)
    machines = Machines(design)
    result = design
    findings = []
    skipped = []
    seated = {slide.point for slide in design.slides.values() if slide.is_curved}
    for group in machines.groups:
        machine = machines.of(min(group))
        if not machine.skeleton.is_plain:
            skipped.append(
                f"The machine of {listing(sorted(group), 3)} is left as it is: "
                "mending does not cover gears, cams or curved slots."
            )
            continue
        others = {
            point for other in machines.groups if other != group for link in other for point in design.links[link]
        }
        mended = _mend_with_padlocks(machine, share, {*others, *seated, *fixed}, progress)
        if mended:
            findings.append(Finding("nearly", _note(result, mended), tuple(sorted(group))))
            result = mended.design
            machines = Machines(result)
    return Mending(result, furthest_move(design, result), tuple(findings), tuple(skipped))


def _share(design: Design, tolerance: float | None) -> float:
    if tolerance is None:
        return USUAL_TOLERANCE
    check_number(tolerance, "The tolerance")
    largest = _LARGEST_TOLERANCE * design.size
    if not 0 <= tolerance <= largest:
        raise DesignError(
            f"The tolerance is {tolerance:g} {design.units}; for this design it must be from 0 to {largest:.3g}, "
            "a fiftieth of its size."
        )
    return tolerance / design.size


def _mend_with_padlocks(machine: Mechanism, share: float, fixed: set[str], progress: Progress) -> Mended | None:
    """Padlocked lengths are kept, unless the machine cannot be made as exact with them."""
    design = machine.design
    kept = mend_machine(machine, share, fixed, progress)
    if not design.locks:
        return kept
    unlocked = Machines(replace(design, locks=())).of(min(machine.links))
    free = mend_machine(unlocked, share, fixed, progress)
    if not free or (kept and (kept.freed, kept.folds) >= (free.freed, free.folds)):
        return kept
    return free._replace(design=replace(free.design, locks=design.locks))


def _note(before: Design, mended: Mended) -> str:
    changed = [f"{p}–{q}" for p, q in before.locks if not kept_length(before, p, q).holds(mended.design)]
    warning = f" Making it exact changes the padlocked {listing(changed)}." if changed else ""
    return describe(before, mended) + warning
