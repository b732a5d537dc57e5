"""The parts and the assembly as files of solids, in millimetres: STL, 3MF and STEP."""

import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.util import find_spec

import numpy as np

from linkstudio.bundled import RESOURCES
from linkstudio.errors import FileError
from linkstudio.exports.cutting import machines_of
from linkstudio.exports.request import Request
from linkstudio.fabrication.assembly import Assembly, assembly_of, part_piece
from linkstudio.fabrication.bed import Beds, laid_for_printing
from linkstudio.fabrication.notes import Note
from linkstudio.fabrication.parts import Kit
from linkstudio.fabrication.pieces import Piece
from linkstudio.fabrication.stacking.stacker import stack_of
from linkstudio.model.design import MILLIMETRES, Design
from linkstudio.progress import Progress, share
from linkstudio.render.piece_colours import colour_of

_MESHES = (".stl", ".3mf")  # the other type is STEP
_STACKING = 0.5  # of the time of an export that needs a stack
_MESHING = 0.6  # of the time of the rest; writing takes what is left
_THINNEST = 1e-6  # mm: ten times the tolerance of a CAD kernel
_FAR = 10  # widths of an assembly from the origin; further off, a slicer's single precision would coarsen it


def stacked_assembly(request: Request, progress: Progress) -> Assembly:
    machines = machines_of(request.study, "An assembly")
    return assembly_of(machines, stack_of(machines, request.settings.part_sizes, progress, with_cures=False))


def assembly_file(suffix: str, request: Request) -> bytes:
    """In the pose on show."""
    _check_writable(suffix)
    assembly = stacked_assembly(request, share(request.progress, 0, _STACKING))
    pieces = assembly.posed(request.moment.pose)
    if suffix in _MESHES:
        pieces = _near_origin(pieces)
    for note in assembly.notes:
        request.tell(note)
    return _file(suffix, request, assembly.design, pieces, assembly.notes, share(request.progress, _STACKING, 1))


def parts_file(suffix: str, request: Request) -> bytes:
    _check_writable(suffix)
    stacking = _STACKING if request.settings.hardware else 0
    pieces, _, notes = pieces_to_print(request, share(request.progress, 0, stacking))
    design = machines_of(request.study).design
    return _file(suffix, request, design, pieces, notes, share(request.progress, stacking, 1))


def pieces_to_print(request: Request, progress: Progress) -> Beds:
    """Laid out for printing, so with no kerf. The notes are those of the parts too."""
    kit = Kit(machines_of(request.study, "Printing parts"), request.settings.part_sizes._replace(kerf=0.0))
    pieces = [part_piece(kit, part) for part in kit.parts]
    notes = kit.notes
    if request.settings.hardware:
        assembly = stacked_assembly(request, progress)
        pieces = [piece for piece in assembly.pieces if not piece.is_bought]
        notes = assembly.notes
    beds = laid_for_printing(pieces, request.settings.bed, machines_of(request.study).design.units)
    notes = [*notes, *beds.notes]
    for note in notes:
        request.tell(note)
    return beds._replace(notes=notes)


def _file(
    suffix: str, request: Request, design: Design, pieces: Sequence[Piece], notes: Sequence[Note], progress: Progress
) -> bytes:
    colours = [colour_of(piece, design) for piece in pieces]
    pieces = [piece.scaled(MILLIMETRES[design.units]) for piece in pieces]
    for piece in pieces:
        if min(prism.height for prism in piece.prisms) < _THINNEST:
            raise FileError(f"{piece.name} is too thin to be a solid. Check the design's units, and the thickness.")
    if suffix not in _MESHES:
        from linkstudio.fabrication.solids.step import step_file

        data = step_file(request.title, pieces, colours, progress)
    else:
        from linkstudio.fabrication.solids.meshes import mesh_of
        from linkstudio.fabrication.solids.stl import stl_file
        from linkstudio.fabrication.solids.three_mf import three_mf_file

        meshes = []
        for number, piece in enumerate(pieces):
            progress(_MESHING * number / len(pieces))
            meshes.append(mesh_of(piece))
        if suffix == ".stl":
            data = stl_file(meshes)
        else:
            names = [piece.name for piece in pieces]
            data = three_mf_file(request.title, names, colours, meshes, " ".join(note.text for note in notes))
    progress(1.0)  # the last chance to cancel
    return data


def _near_origin(pieces: list[Piece]) -> list[Piece]:
    places = np.concatenate([piece.outline.points for piece in pieces])
    corner = complex(places.real.min(), places.imag.min())
    if abs(corner) < _FAR * abs(places - corner).max():
        return pieces
    return [piece.moved(1, -corner) for piece in pieces]


def _check_writable(suffix: str) -> None:
    """Before any long work."""
    if suffix in _MESHES:
        return
    try:
        import_module("OCP")
    except ModuleNotFoundError:
        raise FileError(_no_step()) from None
    except ImportError as error:
        raise FileError(f"STEP needs OpenCascade, which is installed but does not load: {error}") from error


def missing_extra(suffix: str) -> str:
    """How to install what a type needs; empty if nothing is missing. It loads nothing, and so is quick."""
    return _no_step() if suffix == ".step" and find_spec("OCP") is None else ""


def _no_step() -> str:
    return f"STEP needs OpenCascade, in the extra 'step'. {_how_to_install()}"


def _how_to_install() -> str:
    otherwise = "STL and 3MF need no extra."
    if getattr(sys, "frozen", False):
        return f'This bundle has none: run pip install ".[step]" in a checkout of LinkStudio. {otherwise}'
    pip = f'"{sys.executable}" -m pip install'
    checkout = RESOURCES.parent
    if (checkout / "pyproject.toml").is_file():
        return f'To install it, run: {pip} -e "{checkout}[step]"\n{otherwise}'
    return (
        f'To install it, run {pip} ".[step]" in a checkout of LinkStudio, or '
        f'{pip} "linkstudio[step] @ git+URL" with the address of its repository. {otherwise}'
    )
