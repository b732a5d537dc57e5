"""Open and save designs. What a file is, is told from its content."""

import re
import warnings

from linkstudio.errors import FileError, LinkStudioWarning
from linkstudio.files.importers.draft import Reading
from linkstudio.files.importers.formats import FORMATS, OPENING, Format
from linkstudio.files.reading import PathLike, decode, naming, parse_json, read_bytes
from linkstudio.files.writing import write_bytes
from linkstudio.model.schema import from_data, to_data, to_text
from linkstudio.model.spherical import AnyDesign

SUFFIX = ".linkstudio"
FOREIGN = (*(suffix for each in FORMATS for suffix in each.suffixes), ".txt")
_LARGEST_FOREIGN = 8 * 2**20
_AS_YAML = "In Pyslvs, choose the YAML file format in the preferences and save it again."
_BINARY = (
    (rb"\x80[\x02-\x05]|\(dp\d+\n", f"It is a Python pickle, which can run code and so is never opened. {_AS_YAML}"),
    (rb"\x89HDF|SQLite format", f"It is an HDF5 or database file, which LinkStudio does not read. {_AS_YAML}"),
)


def read(path: PathLike) -> Reading:
    with naming(path):
        data = read_bytes(path)
        for mark, reason in _BINARY:
            if re.match(mark, data):
                raise FileError(reason)
        is_xml = data.lstrip().startswith(b"<")
        return read_text(decode(data, fallback="cp1252" if is_xml else None))  # Linkage writes Windows' code page


def read_text(text: str) -> Reading:
    opening = text[:OPENING].strip()
    surely_json = re.match(r'\{\s*["}]|\[', opening)  # YAML, too, may open with a brace
    if not surely_json:
        for foreign in FORMATS:
            if foreign.matches(text):
                return _imported(foreign, text)
    if not opening.startswith(("{", "[")):
        *others, last = sorted(each.program for each in FORMATS)
        raise FileError(f"It is not valid JSON, nor a design of {', '.join(others)} or {last}.")
    data = parse_json(text)
    if isinstance(data, dict) and "format" not in data:
        for foreign in FORMATS:
            if any(key in data for key in foreign.json_keys):
                return _imported(foreign, text)
    return Reading(from_data(data))


def _imported(foreign: Format, text: str) -> Reading:
    if len(text) > _LARGEST_FOREIGN:
        raise FileError(f"For another program's file, it is larger than the limit of {_LARGEST_FOREIGN // 2**20} MB.")
    return foreign.read(text)


def _warned(reading: Reading) -> AnyDesign:
    for note in reading.notes:
        warnings.warn(note, LinkStudioWarning, stacklevel=3)
    return reading.design


def load(path: PathLike) -> AnyDesign:
    """Read a design of LinkStudio, Linkage, PMKS+, PMKS, Pyslvs, pylinkage or four-bar-rs. Raises `FileError`,
    naming the cause, if it cannot; what had to be left out or mended is named in a `LinkStudioWarning`."""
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
