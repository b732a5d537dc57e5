"""The table of subcommands. Each is a module, imported only when it is used, so that the others cost no time."""

from argparse import ArgumentParser, Namespace
from collections.abc import Callable
from typing import NamedTuple, Protocol


class CommandModule(Protocol):
    """What a subcommand's module holds. Its docstring heads its help, and `EXAMPLE` ends it."""

    EXAMPLE: str

    def configure(self, parser: ArgumentParser) -> None: ...

    def run(self, options: Namespace) -> None: ...


class Command(NamedTuple):
    load: Callable[[], CommandModule]
    purpose: str


def _simulate() -> CommandModule:
    from linkstudio.cli import simulate

    return simulate


def _analyze() -> CommandModule:
    from linkstudio.cli import analyze

    return analyze


def _forces() -> CommandModule:
    from linkstudio.cli import forces

    return forces


def _release() -> CommandModule:
    from linkstudio.cli import release

    return release


def _tolerance() -> CommandModule:
    from linkstudio.cli import tolerance

    return tolerance


def _mend() -> CommandModule:
    from linkstudio.cli import mend

    return mend


def _assemblies() -> CommandModule:
    from linkstudio.cli import assemblies

    return assemblies


def _trace() -> CommandModule:
    from linkstudio.cli import trace

    return trace


def _synth() -> CommandModule:
    from linkstudio.cli import synth

    return synth


def _stack() -> CommandModule:
    from linkstudio.cli import stack

    return stack


def _export() -> CommandModule:
    from linkstudio.cli import export

    return export


COMMANDS = {
    "simulate": Command(_simulate, "positions, velocities and accelerations"),
    "analyze": Command(_analyze, "freedom, input range, mobility classes and IO equations"),
    "forces": Command(_forces, "the drives' efforts and the joints' forces"),
    "release": Command(_release, "how it moves when its drives are removed"),
    "tolerance": Command(_tolerance, "how errors of making move a point or a measure, and how many builds fail"),
    "mend": Command(_mend, "make a nearly special design, such as a rounded parallelogram, exact"),
    "assemblies": Command(_assemblies, "every assembly and every circuit"),
    "trace": Command(_trace, "the singularity trace against one dimension"),
    "synth": Command(_synth, "find linkages for a function, motion or path task"),
    "stack": Command(_stack, "layers for the links, so that nothing collides"),
    "export": Command(_export, "write the drawing, a plot or the design to a file"),
}
