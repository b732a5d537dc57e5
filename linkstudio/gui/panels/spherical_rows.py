"""The inspector's rows for a spherical four-bar."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from linkstudio.gui.document import Document
from linkstudio.gui.panels.form import Form
from linkstudio.model.spherical import SphericalDesign

_TWISTS = ("τ₁ input", "τ₂ coupler", "τ₃ output", "τ₄ ground")
_COUPLER_ARCS = ("Along", "Aside")


def add_spherical_rows(form: Form, document: Document) -> None:
    def shown() -> SphericalDesign:
        design = document.study.subject
        assert isinstance(design, SphericalDesign)  # the form is replaced when another kind is opened
        return design

    form.heading("Twists")
    for index, name in enumerate(_TWISTS):
        form.number(name, partial(_twist, shown, index), partial(_with_twist, index), "°")
    form.heading("Traced point, from A")
    for index, name in enumerate(_COUPLER_ARCS):
        form.number(name, partial(_coupler_arc, shown, index), partial(_with_coupler_arc, index), "°")
    form.heading("Drive")
    form.number("Speed", lambda: shown().speed, lambda design, speed: replace(design, speed=speed), "rpm")
    form.action("Other assembly mode", lambda design: replace(design, mode=-design.mode))


def _twist(shown: Callable[[], SphericalDesign], index: int) -> float:
    return shown().twists[index]


def _with_twist(index: int, design: SphericalDesign, degrees: float) -> SphericalDesign:
    twists = list(design.twists)
    twists[index] = degrees
    driven, coupler, output, ground = twists
    return replace(design, twists=(driven, coupler, output, ground))


def _coupler_arc(shown: Callable[[], SphericalDesign], index: int) -> float:
    return shown().coupler[index]


def _with_coupler_arc(index: int, design: SphericalDesign, degrees: float) -> SphericalDesign:
    arcs = list(design.coupler)
    arcs[index] = degrees
    along, aside = arcs
    return replace(design, coupler=(along, aside))
