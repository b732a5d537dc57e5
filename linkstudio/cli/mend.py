"""Make a nearly special design exactly so: folds that just miss then touch, and nearly redundant links fit."""

from argparse import ArgumentParser, Namespace

from linkstudio.analysis.mending.mend import find_mending
from linkstudio.analysis.mending.notes import amount
from linkstudio.cli.common import add_file, open_design, print_json
from linkstudio.exports.export import export
from linkstudio.model.design import Design

EXAMPLE = "linkstudio mend rounded.linkstudio -o exact.linkstudio"


def configure(parser: ArgumentParser) -> None:
    add_file(parser)
    purpose = "the furthest that a point may move, in the design's units (default: a thousandth of its size)"
    parser.add_argument("--tolerance", type=float, metavar="T", help=purpose)
    parser.add_argument("-o", "--output", metavar="FILE", help="where to write the mended design")


def run(options: Namespace) -> None:
    mending = find_mending(open_design(options.file), options.tolerance)
    if options.output:
        export(mending.design, options.output)
    if options.json:
        print_json(mending.to_data())
        return
    if not isinstance(mending.design, Design):
        print("Only planar designs are mended. This one is left as it is.")
    elif mending.notes:
        print("\n".join(mending.notes))
        print(f"Made exact by moving no point further than {amount(mending.moved, mending.design.units)}.")
    elif not mending.skipped:
        print("Nothing to mend: within the tolerance, no exact design would move differently.")
    for note in mending.skipped:
        print(note)
    if options.output:
        print(f"Wrote {options.output}")
    elif mending.notes:
        print("Nothing was saved; -o FILE writes the mended design.")
