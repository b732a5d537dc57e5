"""Write a file so that it is either whole and new, or as it was."""

import os
import re
import stat
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from linkstudio.errors import FileError
from linkstudio.files.reading import PathLike

_NOT_IN_A_NAME = re.compile(r'\s*[<>:"/\\|?*\x00-\x1f]+\s*')  # on one system or another
_DEVICE = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)\s*(\..*)?", re.IGNORECASE)  # on Windows
_LONGEST_STEM = 200  # bytes; most file systems allow 255 with the extension


def file_name(title: str, suffix: str) -> str:
    """A name for a file with this title that Linux, macOS and Windows all accept."""
    stem = _NOT_IN_A_NAME.sub("-", title)
    stem = stem.encode(errors="ignore")[:_LONGEST_STEM].decode(errors="ignore")
    stem = stem.strip(" .-") or "Untitled"
    if _DEVICE.fullmatch(stem):
        stem = f"_{stem}"
    return stem + suffix


@contextmanager
def replacing(path: PathLike) -> Iterator[Path]:
    """Yield a scratch file beside `path`, which takes its place only if the block succeeds."""
    target = Path(os.path.realpath(path))
    scratch = target.with_name(f".{target.stem[:80]}.{os.urandom(4).hex()}.part")
    try:
        if target.exists() and not target.is_file():
            raise OSError("it is a folder or a device, not a file")
        if target.exists() and not os.access(target, os.W_OK):
            raise OSError("the file is read-only")
        scratch.touch(exist_ok=False)
        yield scratch
        with scratch.open("rb+") as file:
            os.fsync(file.fileno())
        with suppress(OSError):
            scratch.chmod(stat.S_IMODE(target.stat().st_mode))
        scratch.replace(target)
    except OSError as error:
        raise FileError(f"Cannot write {os.fspath(path)}: {error.strerror or error}. Nothing was changed.") from error
    finally:
        with suppress(OSError):
            scratch.unlink()


def write_bytes(path: PathLike, data: bytes) -> None:
    with replacing(path) as scratch:
        scratch.write_bytes(data)
