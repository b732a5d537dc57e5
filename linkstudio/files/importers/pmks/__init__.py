"""PMKS+: a ``.pmks`` file or a share link, which are the same text. Nothing is fetched.

`packed` reads today's text and `plain` that of 2023. Each gives the `records` from which `building` makes the design.
"""

from urllib.parse import unquote

from linkstudio.errors import FileError
from linkstudio.files.importers.draft import Reading
from linkstudio.files.importers.pmks import packed, plain
from linkstudio.files.importers.pmks.building import build

_OTHER_DIALECTS = {
    "data=": "a link of PMKS-Refactor, a separate program from PMKS+",
    "pmks2:": "in the pmks2 dialect, from a development version of PMKS+",
}


def read(text: str) -> Reading:
    text = text.strip()
    query = unquote(text.partition("?")[2] or text)
    for opening, dialect in _OTHER_DIALECTS.items():
        if query.startswith(opening):
            raise FileError(f"This is {dialect}. LinkStudio does not read that dialect.")
    return build(plain.parse(query) if query.startswith("j=") else packed.parse(query))
