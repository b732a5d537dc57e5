"""`export`: one function for every type of file. Qt is imported only for pictures."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from linkstudio.analysis.study import study_of
from linkstudio.desktop import require_libraries
from linkstudio.exports.data import data_file, is_data
from linkstudio.exports.request import Settings, view_for
from linkstudio.files.designs import SUFFIX, save
from linkstudio.files.reading import PathLike
from linkstudio.files.writing import write_bytes
from linkstudio.model.spherical import AnyDesign
from linkstudio.progress import Progress, quiet


def export(
    design: AnyDesign, path: PathLike, view: str | None = None, *, progress: Progress = quiet, **settings: Any
) -> None:
    """Write a view of a design; the extension of `path` decides the type. It needs no display.

    The `settings` are those of ``linkstudio export``, with underscores. If it fails, no file is made or changed.
    """
    suffix, study, chosen = Path(path).suffix.lower(), study_of(design), Settings(**settings)
    if suffix == SUFFIX:
        return save(design, path)
    if is_data(view := view_for(suffix, view), suffix):
        return write_bytes(path, data_file(study, view, suffix, chosen, progress))
    require_libraries(window=False)
    from linkstudio.analysis.moment import Moment
    from linkstudio.render import options
    from linkstudio.render.figures import figure, writers
    from linkstudio.render.startup import start

    start(headless=True)
    order = figure.FigureRequest(Moment(study), options.Options(), chosen, Path(path).stem, progress)
    return write_bytes(path, writers.prepare(view, suffix, order)())
