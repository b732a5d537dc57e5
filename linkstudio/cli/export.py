"""Write a design, its drawing, its parts, a plot or a table to a file. The file's extension decides its type."""

from argparse import ArgumentParser, Namespace
from dataclasses import fields
from pathlib import Path

from linkstudio.cli.common import add_drive, add_file, add_variation, numbers, open_design, print_json, span, travels
from linkstudio.errors import FileError
from linkstudio.exports.export import write_view
from linkstudio.exports.request import SECTIONS, Settings
from linkstudio.exports.view_table import SUFFIXES, VIEWS, view_for
from linkstudio.fabrication.parts import Kit
from linkstudio.kinematics.machines import Machines
from linkstudio.model.design import Design
from linkstudio.model.spherical import AnyDesign
from linkstudio.model.units import RATE_UNITS

EXAMPLE = "linkstudio export crank.linkstudio -o parts.dxf --bar-width 12 --hole 4 --kerf 0.15"


def configure(parser: ArgumentParser) -> None:
    add_file(parser)
    parser.add_argument("-o", "--output", required=True, metavar="OUT", help=f"{', '.join(SUFFIXES)} or .linkstudio")
    defaults = "by default the drawing; for .dxf the parts; for tables the motion"
    parser.add_argument("--view", metavar="NAME", help=f"{', '.join(VIEWS)} ({defaults})")
    parser.add_argument("--width", type=int, metavar="N", help="a picture's width in pixels")
    parser.add_argument("--height", type=int, metavar="N", help="a picture's height in pixels")
    parser.add_argument("--steps", type=int, metavar="N", help="a table's rows, or an animation's frames")
    parser.add_argument("--at", metavar="V,V,…", help="a table's rows, by input or V:V:V, as in simulate")
    parser.add_argument("--times", metavar="T,T,…", help="a table's rows, by the clock")
    parser.add_argument("--rates", choices=RATE_UNITS, help="the unit of turning rates in tables and plots (deg)")
    parser.add_argument("--static", action="store_true", help="forces without inertia and damping")
    parser.add_argument("--ghosts", type=int, metavar="N", help="further poses, faint, in the drawing")
    parser.add_argument("--true-scale", action="store_true", help="the drawing at 1:1")
    parser.add_argument("--dimensions", action="store_true", help="the drawing with its lengths")
    parser.add_argument("--bar-width", type=float, metavar="L", help="the parts' width, in the design's units")
    parser.add_argument("--hole", type=float, metavar="L", help="the holes' diameter, in the design's units")
    parser.add_argument("--thickness", type=float, metavar="L", help="the parts' thickness, in the design's units")
    parser.add_argument("--clearance", type=float, metavar="L", help="the least room between parts in one layer")
    parser.add_argument("--hardware", action="store_true", help="the parts with their plates, spacers and pins")
    parser.add_argument("--bed", metavar="WxD", help="the printer's bed, in millimetres (220x220)")
    parser.add_argument("--exploded", action="store_true", help="the picture of the assembly, with its layers apart")
    parser.add_argument("--kerf", type=float, metavar="L", help="the cut's width, in the design's units")
    parser.add_argument("--backlash", type=float, metavar="L", help="the play of gears, in the design's units")
    parser.add_argument(
        "--plot", action="append", metavar="NAME", help="a quantity of the view plot (may be repeated) or tolerance"
    )
    parser.add_argument("--against", metavar="NAME", help="the quantity on its x axis, such as 'crank angle'")
    parser.add_argument("--title", metavar="TEXT", help="the report's title")
    parser.add_argument("--author", metavar="TEXT", help="a name under that title")
    parser.add_argument("--leave-out", metavar="S,S,…", help=f"sections of the report: {', '.join(SECTIONS)}")
    add_variation(parser, required=False)
    add_drive(parser)


def run(options: Namespace) -> None:
    design = open_design(options.file)
    if options.at is not None:
        options.at = travels(options.at, design)
    if options.times is not None:
        options.times = numbers(options.times, "--times")
    if options.range:
        options.range = span(options.range)
    if options.values is not None:
        options.values = tuple(numbers(options.values, "--values"))
    if options.bed is not None:
        options.bed = _bed(options.bed)
    if options.leave_out is not None:
        options.leave_out = [name.strip() for name in options.leave_out.split(",")]
    settings = {field.name for field in fields(Settings)}  # each has the flag of its name
    given = {name: value for name, value in vars(options).items() if name in settings and value is not None}
    told = write_view(design, options.output, options.view, Settings(**given))
    notes = [f"Warning: {note.text}" if note.is_warning else note.text for note in told]
    notes = notes or _notes_on_parts(design, options.output, options.view, Settings(**given))
    if options.json:
        print_json({"output": options.output, **({"notes": notes} if notes else {})})
    else:
        print(f"Wrote {options.output}", *notes, sep="\n")


def _bed(text: str) -> tuple[float, float]:
    try:
        width, depth = map(float, text.lower().replace("×", "x").split("x"))
    except ValueError:
        raise FileError(f"--bed is {text!r}; give a width and a depth in millimetres, such as 250x210.") from None
    return width, depth


def _notes_on_parts(design: AnyDesign, output: str, view: str | None, settings: Settings) -> list[str]:
    """Those of the sheet, if that is what was written."""
    suffix = Path(output).suffix.lower()
    if not isinstance(design, Design) or suffix not in SUFFIXES or view_for(suffix, view).name != "parts":
        return []
    return [note.text for note in Kit(Machines(design), settings.part_sizes).notes]
