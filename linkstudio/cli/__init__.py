"""The ``linkstudio`` command. Each subcommand is a module with `configure` and `run`, imported only when used."""

import argparse
import os
import sys
from collections.abc import Sequence
from importlib import import_module

from linkstudio import __version__
from linkstudio.errors import LinkStudioError

COMMANDS = {
    "simulate": "positions, velocities and accelerations",
    "analyze": "freedom, input range, mobility classes and IO equations",
    "mend": "make a nearly special design, such as a rounded parallelogram, exact",
    "assemblies": "every assembly and every circuit",
    "trace": "the singularity trace against one dimension",
    "synth": "find linkages for a function, motion or path task",
    "export": "write the drawing, a plot or the design to a file",
}


def main(arguments: Sequence[str] | None = None) -> int:
    """Returns the exit status: 0 when done, 2 for bad input."""
    words = list(sys.argv[1:] if arguments is None else arguments)
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
    try:
        if not words or words[0] not in COMMANDS:
            return _open_window(words)
        command = import_module(f"{__name__}.{words[0]}")
        parser = _parser(f"linkstudio {words[0]}", command.__doc__ or "", f"example:\n  {command.EXAMPLE}")
        command.configure(parser)
        command.run(parser.parse_args(words[1:]))
        sys.stdout.flush()
    except LinkStudioError as error:
        print(f"linkstudio: {error}", file=sys.stderr)
        return 2
    except BrokenPipeError:  # the reader, such as `head`, has had enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except KeyboardInterrupt:
        return 130
    return 0


def _parser(name: str, description: str, epilog: str) -> argparse.ArgumentParser:
    return argparse.ArgumentParser(
        name, None, description, epilog, formatter_class=argparse.RawDescriptionHelpFormatter
    )


def _open_window(words: list[str]) -> int:
    commands = "\n".join(f"  {name:<11} {purpose}" for name, purpose in COMMANDS.items())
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
