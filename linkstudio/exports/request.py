"""What to export, as which type, and with which settings."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

from linkstudio.errors import FileError, listing

_PICTURES, _SHEETS = (".pdf", ".svg", ".png"), (".csv", ".xlsx")


class View(NamedTuple):
    title: str
    suffixes: tuple[str, ...]


# The first view of a type is that type's default, except that a DXF is for cutting.
VIEWS = {
    "drawing": View("Drawing", (*_PICTURES, ".gif", ".dxf")),
    "parts": View("Parts to cut", (".dxf", *_PICTURES)),
    "report": View("Report", (".pdf",)),
    "motion": View("Motion", _PICTURES + _SHEETS),
    "io": View("Six IO curves", _PICTURES + _SHEETS),
    "quality": View("Quality of motion", _PICTURES + _SHEETS),
    "error": View("Synthesis error", _PICTURES + _SHEETS),
    "assemblies": View("Assemblies", _PICTURES),
    "circuits": View("Motion curve of every circuit", _PICTURES),
    "trace": View("Singularity trace", _PICTURES),
    "space": View("Design space", _PICTURES),
    "slice": View("Slice of the design space", _PICTURES),
    "atlas": View("Coupler atlas", _PICTURES),
    "image": View("Image space of the motion task", _PICTURES),
}
SUFFIXES = tuple(dict.fromkeys(suffix for view in VIEWS.values() for suffix in view.suffixes))
_BOUNDS: dict[str, tuple[float, float]] = {
    "width": (64, 8000),
    "height": (64, 8000),
    "ghosts": (0, 60),
    "steps": (2, 200_000),
    "kerf": (0, 1e9),
}
_BOUNDS |= dict.fromkeys(("bar_width", "hole"), (1e-12, 1e12))


@dataclass(frozen=True)
class Settings:
    """`width` and `height` are pixels; `steps` are a table's rows or a GIF's frames; lengths are the design's units."""

    width: int | None = None
    height: int | None = None
    steps: int | None = None
    true_scale: bool = False
    dimensions: bool = False
    ghosts: int = 0
    bar_width: float | None = None
    hole: float | None = None
    kerf: float = 0.0
    vary: str | None = None
    range: tuple[float, float] | None = None

    def __post_init__(self) -> None:
        for name, (low, high) in _BOUNDS.items():
            if (value := getattr(self, name)) is not None and not low <= value <= high:
                limits = f"from {low:g} to {high:g}" if high < 1e9 else "greater than 0" if low else "0 or more"
                raise FileError(f"The {name.replace('_', ' ')} is {value:g}; it must be {limits}.")


def view_for(suffix: str, view: str | None) -> str:
    """The view that was asked for, or the type's own."""
    if suffix not in SUFFIXES:
        raise FileError(f"The extension must be one of {', '.join(SUFFIXES)} or .linkstudio.")
    if view is None:
        return "parts" if suffix == ".dxf" else next(name for name, each in VIEWS.items() if suffix in each.suffixes)
    if view not in VIEWS:
        raise FileError(f"There is no view named {view!r}. The views are {', '.join(VIEWS)}.")
    if suffix not in VIEWS[view].suffixes:
        raise FileError(f"The view {view} cannot be a {suffix} file; its types are {listing(VIEWS[view].suffixes)}.")
    return view
