"""The example designs that come with LinkStudio."""

from pathlib import Path

from linkstudio.bundled import RESOURCES
from linkstudio.errors import FileError
from linkstudio.files.designs import SUFFIX, load
from linkstudio.model.spherical import AnyDesign


def _paths() -> dict[str, Path]:
    """Files are named like ``03-drag-link``; the number gives their order."""
    return {path.stem.partition("-")[2]: path for path in sorted((RESOURCES / "examples").glob(f"*{SUFFIX}"))}


def examples() -> list[str]:
    """The examples' names, in the gallery's order."""
    return list(_paths())


def example(name: str) -> AnyDesign:
    """An example by name. Its `extras` hold a ``title`` and a ``description``."""
    paths = _paths()
    if name not in paths:
        raise FileError(f"There is no example named {name!r}. There are: {', '.join(paths)}.")
    return load(paths[name])
