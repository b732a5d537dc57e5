"""What an export is made from: a design in one pose, and the user's settings."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple, get_args

from linkstudio.analysis.moment import Moment
from linkstudio.analysis.study import Study
from linkstudio.errors import FileError
from linkstudio.fabrication.notes import Note
from linkstudio.fabrication.sizes import PartSizes
from linkstudio.kinematics.motion import Numbers, Travels
from linkstudio.model.units import RATE_UNITS, RateUnit
from linkstudio.progress import Progress, quiet
from linkstudio.render.options import Options

USUAL_BED = (220.0, 220.0)  # mm
Section = Literal["dimensions", "mobility", "curves", "measures", "forces", "tolerances", "values", "task", "build"]
SECTIONS: tuple[Section, ...] = get_args(Section)  # of the report, after its drawing


@dataclass(frozen=True)
class Settings:
    """`width` and `height` are pixels; `steps` are rows, or frames; lengths are the design's units."""

    width: int | None = None
    height: int | None = None
    steps: int | None = None
    true_scale: bool = False
    dimensions: bool = False
    ghosts: int = 0
    bar_width: float | None = None
    hole: float | None = None
    kerf: float | None = None
    vary: str | None = None
    range: tuple[float, float] | None = None
    values: tuple[float, ...] | None = None
    drive: str | None = None
    rates: RateUnit = "deg"  # of turning, in tables and plots
    at: Travels | None = None  # the rows of the motion table, as in `simulate`
    times: Numbers | None = None
    plot: Sequence[str] = ()
    against: str | None = None
    backlash: float | None = None  # of gears; None is a twentieth of their module
    static: bool = False  # forces without inertia and damping
    thickness: float | None = None  # of the parts
    clearance: float | None = None  # between parts that pass each other in one layer
    hardware: bool = False  # the plates, spacers and pins too
    exploded: bool = False  # the picture of the assembly
    bed: tuple[float, float] = USUAL_BED  # the printer's width and depth, always in millimetres
    title: str = ""  # of the report, in place of the file's name
    author: str = ""  # under that title
    leave_out: Sequence[Section] = ()  # of the report

    def __post_init__(self) -> None:
        if self.rates not in RATE_UNITS:
            raise FileError(f"The rates are {self.rates!r}; use one of {', '.join(RATE_UNITS)}.")
        for name in self.leave_out:
            if name not in SECTIONS:
                raise FileError(f"The report has no section {name!r}; its sections are {', '.join(SECTIONS)}.")
        _check("width", self.width, 64, 8000)
        _check("height", self.height, 64, 8000)
        _check("ghosts", self.ghosts, 0, 60)
        _check("steps", self.steps, 2, 200_000)
        _check("kerf", self.kerf, 0, 1e9, "0 or more")
        _check("backlash", self.backlash, 0, 1e9, "0 or more")
        _check("bar width", self.bar_width, 1e-12, 1e12, "greater than 0")
        _check("thickness", self.thickness, 1e-12, 1e12, "greater than 0")
        _check("clearance", self.clearance, 0, 1e9, "0 or more")
        _check("hole", self.hole, 1e-12, 1e12, "greater than 0")
        _check("bed's width", self.bed[0], 1e-12, 1e12, "greater than 0")
        _check("bed's depth", self.bed[1], 1e-12, 1e12, "greater than 0")

    @property
    def part_sizes(self) -> PartSizes:
        return PartSizes(self.bar_width, self.hole, self.kerf, self.backlash, self.thickness, self.clearance)


def _check(name: str, value: float | None, low: float, high: float, limits: str = "") -> None:
    """`limits` words the bounds where they only keep out the absurd."""
    if value is not None and not low <= value <= high:
        limits = limits or f"from {low:g} to {high:g}"
        raise FileError(f"The {name} is {value:g}; it must be {limits}.")


class Request(NamedTuple):
    """`options` are those of the window, in the light theme. `tell` is given each note that a file cannot show."""

    moment: Moment
    options: Options
    settings: Settings
    title: str
    progress: Progress = quiet
    tell: Callable[[Note], None] = lambda note: None

    @property
    def study(self) -> Study:
        return self.moment.study
