"""Open and save designs."""

from linkstudio.files.reading import PathLike, decode, naming, parse_json, read_bytes
from linkstudio.files.writing import write_bytes
from linkstudio.model.schema import from_data, to_data, to_text
from linkstudio.model.spherical import AnyDesign

SUFFIX = ".linkstudio"


def load(path: PathLike) -> AnyDesign:
    """Read a design. Raises `FileError`, naming the cause, if it cannot."""
    with naming(path):
        return loads(decode(read_bytes(path)))


def loads(text: str) -> AnyDesign:
    """Read a design from the text of a file."""
    return from_data(parse_json(text))


def dumps(design: AnyDesign) -> str:
    """The text of a design's file."""
    return to_text(to_data(design))


def save(design: AnyDesign, path: PathLike) -> None:
    """Write a design. If that fails, a file that was there is left whole."""
    write_bytes(path, dumps(design).encode("utf-8", "backslashreplace"))
