"""`export`: one function for every type of file. Qt is imported only for pictures."""

from __future__ import annotations

import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

from linkstudio.analysis.moment import Moment
from linkstudio.analysis.study import study_of
from linkstudio.desktop import require_libraries
from linkstudio.errors import FileError, LinkStudioWarning
from linkstudio.exports import tables
from linkstudio.exports.request import Request, Settings
from linkstudio.exports.view import SHEETS, View
from linkstudio.exports.view_table import view_for
from linkstudio.fabrication.notes import Note
from linkstudio.files.designs import SUFFIX, save
from linkstudio.files.reading import PathLike
from linkstudio.files.writing import write_bytes
from linkstudio.model.spherical import AnyDesign
from linkstudio.progress import Progress, quiet
from linkstudio.render.options import Options

_MOST_USUAL_ROWS = 18_000  # of a motion of many turns; a workbook of more is slow to write


def export(
    design: AnyDesign, path: PathLike, view: str | None = None, *, progress: Progress = quiet, **settings: Any
) -> None:
    """Write a view of a design; the extension of `path` decides the type. It needs no display.

    The `settings` are those of ``linkstudio export``, with underscores. If it fails, no file is made or changed.
    Solids that will not work are written all the same, with a `LinkStudioWarning` that says why.
    """
    notes = write_view(design, path, view, Settings(**settings), progress)
    if faults := [note.text for note in notes if note.is_warning]:
        warnings.warn(" ".join(faults), LinkStudioWarning, stacklevel=2)


def write_view(
    design: AnyDesign, path: PathLike, view: str | None, asked: Settings, progress: Progress = quiet
) -> list[Note]:
    """Returns the notes that the file cannot show."""
    suffix = Path(path).suffix.lower()
    notes: list[Note] = []
    options = Options(rates=asked.rates, static=asked.static)
    request = Request(Moment(study_of(design)), options, asked, Path(path).stem, progress, notes.append)
    if suffix == SUFFIX:
        save(design, path)
        return notes
    chosen = view_for(suffix, view)
    if chosen.is_painted(suffix):
        require_libraries(window=False)
        from linkstudio.render.startup import start

        start(headless=True)
    finish = prepare(chosen, suffix, request)
    write_bytes(path, finish())
    return notes


def prepare(view: View, suffix: str, request: Request) -> Callable[[], bytes]:
    """Do the long part of an export, on any thread. What it returns gives the file, on the GUI thread."""
    settings = request.settings
    has_chosen_rows = settings.at is not None or settings.times is not None
    if has_chosen_rows and not (view.chosen_rows and suffix in SHEETS and settings.steps is None):
        raise FileError(
            "Inputs or times choose the rows of the motion or forces table, as .csv or .xlsx, in place of steps."
        )
    if view.is_painted(suffix):
        from linkstudio.exports.pictures import prepare_picture

        return prepare_picture(view, suffix, request)
    if suffix in view.cad_files:
        data = view.cad_files[suffix](request)
    else:
        if has_chosen_rows and view.chosen_rows:
            columns = view.chosen_rows(request)
        else:
            columns = view.table(request, settings.steps or request.study.movement.usual_steps(_MOST_USUAL_ROWS))
        columns = tables.with_rates_in(columns, request.settings.rates)
        if suffix == ".csv":
            data = tables.csv_file(columns, request.progress)
        else:
            data = tables.workbook(columns, view.name, request.progress)
    return lambda: data
