"""The ``linkstudio`` command: one of the subcommands in `commands.py`, or else the window."""

import argparse
import errno
import io
import os
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import TextIO

from linkstudio import __version__
from linkstudio.cli.commands import COMMANDS
from linkstudio.errors import LinkStudioError

_BAD_INPUT = 2
_INTERRUPTED = 130  # the shell's status for Ctrl+C
_WRITE_ERRORS = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG, errno.EIO, errno.EBADF)


def main(arguments: Sequence[str] | None = None) -> int:
    """Returns the exit status: 0 when done, 2 for bad input."""
    words = list(sys.argv[1:] if arguments is None else arguments)
    sys.stdout = _usable(sys.stdout)
    sys.stderr = _usable(sys.stderr)
    try:
        try:
            if not words or words[0] not in COMMANDS:
                return _open_window(words)
            _run_command(words[0], words[1:])
        finally:
            sys.stdout.flush()  # also after --help, so that a failure is caught here
    except LinkStudioError as error:
        return _refuse(str(error))
    except BrokenPipeError:  # the reader, such as `head`, has had enough
        _discard(sys.stdout)
    except OSError as error:
        if error.filename or error.errno not in _WRITE_ERRORS:
            raise
        _discard(sys.stdout)
        return _refuse(f"Cannot write the output: {error.strerror}.")
    except KeyboardInterrupt:
        return _INTERRUPTED
    return 0


def _usable(stream: TextIO | None) -> TextIO:
    """Under a windowed launcher there are no streams."""
    if stream is None:
        return Path(os.devnull).open("w", encoding="utf-8", errors="backslashreplace")
    if isinstance(stream, io.TextIOWrapper):
        stream.reconfigure(errors="backslashreplace")  # not every terminal has θ or °
    return stream


def _discard(stream: TextIO) -> None:
    """Drop what could not be written, or Python would try again as it exits."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def _refuse(reason: str) -> int:
    try:
        print(f"linkstudio: {reason}", file=sys.stderr, flush=True)
    except OSError:
        _discard(sys.stderr)
    return _BAD_INPUT


def _run_command(name: str, arguments: list[str]) -> None:
    command = COMMANDS[name].load()
    parser = _parser(f"linkstudio {name}", command.__doc__ or "", f"example:\n  {command.EXAMPLE}")
    command.configure(parser)
    command.run(parser.parse_args(arguments))


def _parser(name: str, description: str, epilog: str) -> argparse.ArgumentParser:
    return argparse.ArgumentParser(
        prog=name, description=description, epilog=epilog, formatter_class=argparse.RawDescriptionHelpFormatter
    )


def _open_window(words: list[str]) -> int:
    commands = "\n".join(f"  {name:<11} {command.purpose}" for name, command in COMMANDS.items())
    parser = _parser(
        "linkstudio",
        "Draw, animate, analyse and synthesise linkages. Without a command, this opens the window.",
        f"commands, which need no display (see linkstudio COMMAND --help):\n{commands}\n\n"
        "example:\n  linkstudio wiper.linkstudio",
    )
    parser.add_argument("file", nargs="?", metavar="FILE", help="a design to open")
    parser.add_argument("--version", action="version", version=f"linkstudio {__version__}")
    options, rest = parser.parse_known_args(words)
    if rest:
        parser.error(f"{words[0]!r} is not a command; the commands are {', '.join(COMMANDS)}")
    from linkstudio.desktop import require_display

    require_display()
    from linkstudio.gui.application import run

    return run(options.file)
