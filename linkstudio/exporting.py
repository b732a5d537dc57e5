"""`export`: one function for every type of file. Qt is imported only for pictures."""

from pathlib import Path

from linkstudio.desktop import require_libraries
from linkstudio.errors import FileError
from linkstudio.files.designs import SUFFIX, save
from linkstudio.files.reading import PathLike
from linkstudio.files.writing import write_bytes
from linkstudio.model.spherical import AnyDesign
from linkstudio.study import Study


def export(design: AnyDesign, path: PathLike, view: str | None = None) -> None:
    """Write a view of a design; the extension of `path` decides the type. It needs no display."""
    suffix = Path(path).suffix.lower()
    if suffix == SUFFIX:
        return save(design, path)
    if suffix not in (".svg", ".png"):
        raise FileError(f"{Path(path).name}: the extension must be .svg, .png or {SUFFIX}.")
    require_libraries(window=False)
    from linkstudio.gui import application, document, figures, options, pictures

    application.start(headless=True)
    figure = figures.figure(view or "drawing", document.Moment(Study(design)), options.Options())
    return write_bytes(path, pictures.WRITERS[suffix](figure))
