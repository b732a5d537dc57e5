"""Every view, declared once. The command, the export dialog and the report read this table."""

from linkstudio.errors import FileError, listing
from linkstudio.exports.plotted_table import PLOTTED_VIEWS
from linkstudio.exports.request import Request
from linkstudio.exports.view import ANIMATIONS, SHEETS, View
from linkstudio.exports.views import (
    assembly,
    atlas,
    build,
    circuits,
    design_space,
    drawing,
    error,
    forces,
    image,
    io,
    motion,
    parts,
    plot,
    quality,
    side,
    tolerance,
    values,
)
from linkstudio.render.figures.figure import Figure


def _report(request: Request) -> list[Figure]:
    from linkstudio.exports.report import report

    return report(request, VIEWS.values())


# The first view of a type is that type's default, but a DXF is for cutting, a STEP is assembled, and a table is
# of the motion.
VIEWS: dict[str, View] = {
    view.name: view
    for view in (
        drawing.VIEW,
        parts.VIEW,
        assembly.VIEW,
        side.VIEW,
        build.VIEW,
        View("report", "Report", _report, (".pdf",)),
        motion.VIEW,
        values.VIEW,
        plot.VIEW,
        io.VIEW,
        quality.VIEW,
        forces.VIEW,
        tolerance.VIEW,
        error.VIEW,
        circuits.ASSEMBLIES,
        circuits.MOTION_CURVE,
        circuits.TRACE,
        circuits.FAMILY,
        design_space.SPACE,
        design_space.SLICE,
        atlas.VIEW,
        image.VIEW,
        *PLOTTED_VIEWS,
    )
}
SUFFIXES = tuple(dict.fromkeys(suffix for view in VIEWS.values() for suffix in view.suffixes))
_OTHER_VIDEOS = (".mp4", ".m4v", ".mov", ".avi", ".mkv", ".wmv", ".mpg", ".apng")


def view_for(suffix: str, name: str | None) -> View:
    """The view that was asked for, or the type's own."""
    if suffix in _OTHER_VIDEOS:
        raise FileError(f"LinkStudio writes no {suffix} file; an animation's types are {listing(ANIMATIONS)}.")
    if suffix not in SUFFIXES:
        raise FileError(f"The extension must be one of {', '.join(SUFFIXES)} or .linkstudio.")
    if name is None and suffix == ".dxf":
        return parts.VIEW
    if name is None and suffix == ".step":
        return assembly.VIEW
    if name is None and suffix in SHEETS:
        return motion.VIEW
    if name is None:
        return next(view for view in VIEWS.values() if suffix in view.suffixes)
    if name not in VIEWS:
        raise FileError(f"There is no view named {name!r}. The views are {', '.join(VIEWS)}.")
    view = VIEWS[name]
    if suffix not in view.suffixes:
        raise FileError(f"The view {name} cannot be a {suffix} file; its types are {listing(view.suffixes)}.")
    return view
