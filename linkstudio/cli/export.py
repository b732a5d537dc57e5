"""Write a design, its drawing or one of its plots to a file. The file's extension decides its type."""

from argparse import ArgumentParser, Namespace

from linkstudio.cli.common import add_file, print_json
from linkstudio.exporting import export
from linkstudio.files.designs import load

EXAMPLE = "linkstudio export crank.linkstudio -o curves.svg --view io"


def configure(parser: ArgumentParser) -> None:
    add_file(parser)
    parser.add_argument("-o", "--output", required=True, metavar="OUT", help="a .svg, .png or .linkstudio file")
    parser.add_argument("--view", metavar="NAME", help="drawing (default), io, motion, quality, space, slice or atlas")


def run(options: Namespace) -> None:
    export(load(options.file), options.output, options.view)
    if options.json:
        print_json({"output": options.output})
    else:
        print(f"Wrote {options.output}")
