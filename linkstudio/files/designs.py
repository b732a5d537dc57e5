"""Open and save designs. What a file is, is told from its content."""

from __future__ import annotations

import re
import warnings
from importlib import import_module

from linkstudio.errors import FileError, LinkStudioWarning
from linkstudio.files.importers.draft import Reading
from linkstudio.files.reading import PathLike, decode, naming, parse_json, read_bytes
from linkstudio.files.writing import write_bytes
from linkstudio.model.schema import from_data, to_data, to_text
from linkstudio.model.spherical import AnyDesign

SUFFIX = ".linkstudio"
FOREIGN = (".linkage2", ".pmks", ".pyslvs", ".yml", ".yaml", ".json", ".txt")
_LARGEST_FOREIGN = 8 * 2**20
_AS_YAML = "In Pyslvs, choose the YAML file format in the preferences and save it again."
_BINARY = (
    (rb"\x80[\x02-\x05]|\(dp\d+\n", f"It is a Python pickle, which can run code and so is never opened. {_AS_YAML}"),
    (rb"\x89HDF|SQLite format", f"It is an HDF5 or database file, which LinkStudio does not read. {_AS_YAML}"),
)
_MARKS = (
    ("linkage", r"<"),
    ("pmks", r"https?://|\S*\?\S+$|[\w-]{1,3}\.[\w,-]+\.[\w,-]+\.|pmks2:|mech=|j="),
    ("pyslvs", r"M\s*\[|#|%YAML|---"),
)


def read(path: PathLike) -> Reading:
    with naming(path):
        data = read_bytes(path)
        for mark, reason in _BINARY:
            if re.match(mark, data):
                raise FileError(reason)
        return read_text(decode(data, "cp1252" if data.lstrip().startswith(b"<") else None))


def read_text(text: str) -> Reading:
    start = text[:2000].strip()
    is_json = bool(re.match(r'\{\s*["}]|\[', start))
    program = None if is_json else next((name for name, mark in _MARKS if re.match(mark, start)), None)
    if not program and not is_json and re.search(r"\b(mechanism|pyslvs_ver)'?:", text):
        program = "pyslvs"
    if not program and not start.startswith(("{", "[")):
        raise FileError("It is not valid JSON, nor a design of Linkage, PMKS+, Pyslvs or pylinkage.")
    data = text if program else parse_json(text)
    if isinstance(data, dict) and "format" not in data:
        if data.keys() & {"joints", "nodes"}:
            program = "pylinkage"
        elif "mechanism" in data:  # JSON is YAML too
            program, data = "pyslvs", text
    if not program:
        return Reading(from_data(data))
    if len(text) > _LARGEST_FOREIGN:
        raise FileError(f"For another program's file, it is larger than the limit of {_LARGEST_FOREIGN // 2**20} MB.")
    return import_module(f"linkstudio.files.importers.{program}").read(data)


def _warned(reading: Reading) -> AnyDesign:
    for note in reading.notes:
        warnings.warn(note, LinkStudioWarning, stacklevel=3)
    return reading.design


def load(path: PathLike) -> AnyDesign:
    """Read a design of LinkStudio, Linkage, PMKS+, Pyslvs or pylinkage. Raises `FileError`, naming the cause, if it
    cannot; what had to be left out is named in a `LinkStudioWarning`."""
    return _warned(read(path))


def loads(text: str) -> AnyDesign:
    """As `load`, from the text of a file, a PMKS+ share link or a Pyslvs expression."""
    return _warned(read_text(text))


def dumps(design: AnyDesign) -> str:
    """The text of a design's file."""
    return to_text(to_data(design))


def save(design: AnyDesign, path: PathLike) -> None:
    """Write a design. If that fails, a file that was there is left whole."""
    write_bytes(path, dumps(design).encode("utf-8", "backslashreplace"))
