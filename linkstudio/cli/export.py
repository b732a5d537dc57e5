"""Write a design, its drawing, its parts, a plot or a table to a file. The file's extension decides its type."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from dataclasses import fields

from linkstudio.cli.common import add_file, add_variation, open_design, print_json, span
from linkstudio.exports.export import export
from linkstudio.exports.request import SUFFIXES, VIEWS, Settings

EXAMPLE = "linkstudio export crank.linkstudio -o parts.dxf --bar-width 12 --hole 4 --kerf 0.15"


def configure(parser: ArgumentParser) -> None:
    add_file(parser)
    parser.add_argument("-o", "--output", required=True, metavar="OUT", help=f"{', '.join(SUFFIXES)} or .linkstudio")
    defaults = "by default the drawing; for .dxf the parts; for tables the motion"
    parser.add_argument("--view", metavar="NAME", help=f"{', '.join(VIEWS)} ({defaults})")
    for name, purpose in (
        ("width", "a picture's width in pixels"),
        ("height", "a picture's height in pixels"),
        ("steps", "a table's rows, or a GIF's frames"),
        ("ghosts", "further poses, faint, in the drawing"),
    ):
        parser.add_argument(f"--{name}", type=int, metavar="N", help=purpose)
    parser.add_argument("--true-scale", action="store_true", help="the drawing at 1:1")
    parser.add_argument("--dimensions", action="store_true", help="the drawing with its lengths")
    for name, purpose in (
        ("bar-width", "the parts' width"),
        ("hole", "the holes' diameter"),
        ("kerf", "the cut's width"),
    ):
        parser.add_argument(f"--{name}", type=float, metavar="L", help=f"{purpose}, in the design's units")
    add_variation(parser, required=False)


def run(options: Namespace) -> None:
    options.range = options.range and span(options.range)
    given = {each.name: value for each in fields(Settings) if (value := getattr(options, each.name)) is not None}
    export(open_design(options.file), options.output, options.view, **given)
    if options.json:
        print_json({"output": options.output})
    else:
        print(f"Wrote {options.output}")
