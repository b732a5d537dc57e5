"""Positions, velocities and accelerations, once round the circuit or through the programs, or in chosen poses."""

from linkstudio.analysis.frozen import comparable
from linkstudio.analysis.study import PlanarStudy, Study
from linkstudio.errors import FileError, LinkStudioError
from linkstudio.exports.request import Request
from linkstudio.exports.tables import Columns, header
from linkstudio.exports.view import PICTURES, SHEETS, View
from linkstudio.kinematics.motion import Motion, Numbers, Travels, simulate
from linkstudio.kinematics.spherical import POINTS
from linkstudio.model.design import GROUND
from linkstudio.model.directions import directions
from linkstudio.model.geometry import Floats
from linkstudio.model.units import LINEAR, Units
from linkstudio.render.charts.ghost import with_ghost
from linkstudio.render.charts.units import length_unit
from linkstudio.render.figures.figure import Figure, chart_figure

_MOST_CELLS = 20_000_000  # a larger table would exhaust the memory
_COLUMNS_PER_POINT = 6


def _check_moves(study: Study) -> None:
    if not study.movement.circuit.moves:
        raise LinkStudioError("Nothing in this design moves, so there is no motion to plot.")


def _pages(request: Request) -> list[Figure]:
    from linkstudio.render.charts.motion import MotionCurves

    _check_moves(request.study)
    options = request.options
    charts = MotionCurves(request.study, options.motion, options.rates).charts
    if frozen := comparable(options.frozen, request.study):
        charts = with_ghost(charts, MotionCurves(frozen, options.motion, options.rates).charts)
    return [chart_figure(charts)]


def _chosen_rows(request: Request) -> Columns:
    at, times = request.settings.at, request.settings.times
    count = sum(len(rows) for rows in (at, times) if rows is not None)
    return _columns(request.study, count, at, times)


def _columns(study: Study, steps: int, at: Travels | None = None, times: Numbers | None = None) -> Columns:
    points = list(POINTS)
    links = []
    if isinstance(study, PlanarStudy):
        points = list(study.design.points)
        links = [link for link in study.design.links if link != GROUND]
        if steps * _COLUMNS_PER_POINT * len(points) > _MOST_CELLS:
            raise FileError(f"The table would have more than {_MOST_CELLS} cells. Ask for fewer steps.")
    motion = simulate(study.subject, steps, at, times)
    unit = length_unit(study)
    columns = [(header("input", study.movement.input_unit), motion.input), ("time (s)", motion.time)]
    for point in points:
        columns += _components(point, "", unit, motion.position(point))
        columns += _components(point, "v", f"{unit}/s", motion.velocity(point))
        columns += _components(point, "a", f"{unit}/s^2", motion.acceleration(point))
    for link in links:
        assert isinstance(motion, Motion)
        columns.append((f"angle of {link} (deg)", motion.angle(link)))
        columns.append((f"angular velocity of {link} (deg/s)", motion.angular_velocity(link)))
        columns.append((f"angular acceleration of {link} (deg/s^2)", motion.angular_acceleration(link)))
    if isinstance(motion, Motion):
        columns += _directions_and_slides(motion)
    return columns


def _directions_and_slides(motion: Motion) -> Columns:
    """A link's direction is its angle as the window shows it, whatever the order of its points."""
    design = motion.design
    columns = [
        (f"direction of {link} (deg)", direction.angle + motion.turn(link))
        for link, direction in directions(design).items()
        if link != GROUND
    ]
    for slide in design.open_slides:
        for order, noun in enumerate(("travel", "velocity", "acceleration")):
            unit = Units(design.units).of(LINEAR[order])
            columns.append((header(f"{noun} of slide {slide}", unit.symbol), motion.slide_travel(slide, order)))
    return columns


def _components(point: str, prefix: str, unit: str, vectors: Floats) -> Columns:
    """x and y, and on a sphere z."""
    return [
        (header(f"{prefix}{axis} of {point}", unit), values) for axis, values in zip("xyz", vectors.T, strict=False)
    ]


VIEW = View(
    "motion",
    "Motion",
    _pages,
    PICTURES + SHEETS,
    _columns,
    report_height=560,
    chosen_rows=_chosen_rows,
    needs=_check_moves,
)
