"""The manual's pages, which are Markdown files, and a search of their sections."""

import re
from functools import cache
from typing import NamedTuple

from linkstudio.bundled import DOCS

# The order of reading. Any other page comes after those for users, and before those for programmers.
_FOR_USERS = (
    "tutorial",
    "sketching",
    "gears",
    "numbers",
    "measures",
    "programs",
    "forces",
    "tolerance",
    "four-bars",
    "circuits",
    "synthesis",
    "larger",
    "tuning",
    "cams",
    "making",
)
_FOR_PROGRAMMERS = ("formats", "install", "commands", "python", "engine", "performance", "contributing")
_EXCERPT = 45  # characters either side of a word that was found
_HEADING_WEIGHT = 20  # a word in a heading counts as so many in the text


class Section(NamedTuple):
    page: str  # its file's name
    heading: str
    text: str  # without markup

    @property
    def address(self) -> str:
        return f"{self.page}#{anchor(self.heading)}"

    def excerpt(self, word: str) -> str:
        """Whole words round the first place where this one is."""
        place = max(self.text.lower().find(word.lower()), 0)
        start = self.text.rfind(" ", 0, max(place - _EXCERPT, 0)) + 1
        end = self.text.find(" ", place + len(word) + _EXCERPT)
        before = "…" if start else ""
        return before + (self.text[start:] if end < 0 else f"{self.text[start:end]}…")


class Page(NamedTuple):
    markdown: str
    sections: list[Section]

    @property
    def title(self) -> str:
        return self.sections[0].heading


def anchor(heading: str) -> str:
    """What a link calls a heading, as on GitHub."""
    return re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-")


def _plain(markdown: str) -> str:
    without_addresses = re.sub(r"!?\[([^\]]*)\]\([^)]*\)", r"\1", markdown)
    return " ".join(re.sub(r"```.*|`|\*\*|\|(?:-+\|)*", "", without_addresses).split())


def _page(name: str, markdown: str) -> Page:
    parts: list[tuple[str, list[str]]] = []
    in_code = False
    for line in markdown.splitlines():
        if line.startswith("```"):
            in_code = not in_code
        if not parts or (line.startswith("#") and not in_code):
            parts.append((_plain(line.lstrip("#")), []))
        else:
            parts[-1][1].append(line)
    return Page(markdown, [Section(name, heading, _plain("\n".join(lines))) for heading, lines in parts])


@cache
def pages() -> dict[str, Page]:
    """By file name."""
    stems = sorted(path.stem for path in DOCS.glob("*.md"))
    ordered = [*_FOR_USERS, *(stem for stem in stems if stem not in _FOR_USERS + _FOR_PROGRAMMERS), *_FOR_PROGRAMMERS]
    names = [f"{stem}.md" for stem in ordered if stem in stems]
    return {name: _page(name, (DOCS / name).read_text(encoding="utf-8")) for name in names}


def search(text: str) -> list[Section]:
    """The sections that have every word, led by those that say most about them."""
    words = text.lower().split()
    scores = {}
    for page in pages().values():
        for section in page.sections:
            heading = section.heading.lower()
            body = section.text.lower()
            counts = [_HEADING_WEIGHT * heading.count(word) + body.count(word) for word in words]
            if counts and all(counts):
                scores[section] = sum(counts)
    return sorted(scores, key=lambda section: -scores[section])
