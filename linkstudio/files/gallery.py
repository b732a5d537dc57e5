"""The example designs that come with LinkStudio."""

import json
from pathlib import Path
from typing import NamedTuple

from linkstudio.bundled import RESOURCES
from linkstudio.errors import FileError
from linkstudio.files.designs import SUFFIX, load
from linkstudio.model.spherical import AnyDesign


class Caption(NamedTuple):
    title: str
    description: str


def _paths() -> dict[str, Path]:
    """Files are named like ``03-drag-link``; the number gives their order."""
    return {path.stem.partition("-")[2]: path for path in sorted((RESOURCES / "examples").glob(f"*{SUFFIX}"))}


def examples() -> list[str]:
    """The examples' names, in the gallery's order."""
    return list(_paths())


def captions() -> dict[str, Caption]:
    """By the examples' names. This is quick, since no design is made or checked."""
    files = {name: json.loads(path.read_bytes()) for name, path in _paths().items()}
    return {name: Caption(data["title"], data["description"]) for name, data in files.items()}


def example(name: str) -> AnyDesign:
    """An example by name. Its `extras` hold a ``title`` and a ``description``."""
    paths = _paths()
    if name not in paths:
        raise FileError(f"There is no example named {name!r}. There are: {', '.join(paths)}.")
    return load(paths[name])
