"""The ``linkstudio`` command: one of the subcommands in `commands.py`, or else the window."""

import argparse
import io
import os
import sys
from collections.abc import Sequence

from linkstudio import __version__
from linkstudio.cli.commands import COMMANDS
from linkstudio.errors import LinkStudioError

_BAD_INPUT = 2
_INTERRUPTED = 130  # the shell's status for Ctrl+C


def main(arguments: Sequence[str] | None = None) -> int:
    """Returns the exit status: 0 when done, 2 for bad input."""
    words = list(sys.argv[1:] if arguments is None else arguments)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # not every terminal has θ or °
    try:
        if not words or words[0] not in COMMANDS:
            return _open_window(words)
        _run_command(words[0], words[1:])
    except LinkStudioError as error:
        print(f"linkstudio: {error}", file=sys.stderr)
        return _BAD_INPUT
    except BrokenPipeError:  # the reader, such as `head`, has had enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except KeyboardInterrupt:
        return _INTERRUPTED
    return 0


def _run_command(name: str, arguments: list[str]) -> None:
    command = COMMANDS[name].load()
    parser = _parser(f"linkstudio {name}", command.__doc__ or "", f"example:\n  {command.EXAMPLE}")
    command.configure(parser)
    command.run(parser.parse_args(arguments))
    sys.stdout.flush()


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
