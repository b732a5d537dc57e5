"""What the palette finds beside the menus' commands: every export, example and section of the manual."""

from collections.abc import Callable
from functools import partial

from linkstudio.exports.view_table import VIEWS, view_for
from linkstudio.files.gallery import captions
from linkstudio.gui.actions import Listing
from linkstudio.gui.dialogs.export_form import FILE_TYPES
from linkstudio.gui.dialogs.manual_pages import pages

_TYPE_WORDS = {
    ".pdf": "print document vector",
    ".svg": "vector picture image inkscape",
    ".png": "picture image screenshot photo bitmap",
    ".gif": "animated animate record",
    ".webp": "animated animate record",
    ".webm": "animation animated animate movie film record mp4",
    ".dxf": "cad laser cutter cnc autocad",
    ".csv": "spreadsheet data numbers values",
    ".xlsx": "xlsx spreadsheet table data numbers values",
}
_VIEW_WORDS = {
    "drawing": "sketch mechanism dimensions",
    "parts": "laser cutter template make",
    "build": "bill of materials bom instructions order hardware screws",
    "report": "summary homework",
    "motion": "position velocity acceleration",
    "io": "input output",
    "quality": "transmission angle mechanical advantage",
}


def export_listings(export: Callable[[str, str], object]) -> list[Listing]:
    """Each view in each of its types. `export` takes the view's name and the suffix.

    The view that a type has by default comes first, so that it is the one that the type's name finds."""
    listings = []
    pairs = [(view, suffix) for view in VIEWS.values() for suffix in view.suffixes]
    for view, suffix in sorted(pairs, key=lambda pair: view_for(pair[1], None) is not pair[0]):
        words = f"save {suffix} {view.name} {_TYPE_WORDS.get(suffix, '')} {_VIEW_WORDS.get(view.name, '')}"
        title = f"Export {FILE_TYPES[suffix]}: {view.title}"
        tip = "Opens the export dialog, set to this"
        listings.append(Listing(title, "File", "", tip, partial(export, view.name, suffix), words, minor=True))
    return listings


def example_listings(open_example: Callable[[str], object]) -> list[Listing]:
    listings = []
    for name, caption in captions().items():
        run = partial(open_example, name)
        listings.append(Listing(caption.title, "Gallery", "", caption.description, run, words="example"))
    return listings


def manual_listings(show: Callable[[str], object]) -> list[Listing]:
    listings = []
    for page in pages().values():
        for section in page.sections:
            title = " › ".join(dict.fromkeys([page.title, section.heading]))
            run = partial(show, section.address)
            listings.append(Listing(title, "Manual", "", "", run, words="help", minor=True))
    return listings
