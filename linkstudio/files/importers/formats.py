"""The formats of other programs: how each is told from its content, and what reads it.

An importer is imported only when a file needs it, so that none slows the start.
"""

import re
from collections.abc import Callable
from typing import NamedTuple

from linkstudio.files.importers.draft import Reading

OPENING = 2000  # characters in which a format shows itself


class Format(NamedTuple):
    """A text that is not JSON is in this format if it begins with the pattern `opens_with`, or has the pattern
    `contains` anywhere. A JSON object is, if it has one of `json_keys`."""

    program: str
    suffixes: tuple[str, ...]
    read: Callable[[str], Reading]
    opens_with: str | None = None
    contains: str | None = None
    json_keys: tuple[str, ...] = ()

    def matches(self, text: str) -> bool:
        if self.opens_with and re.match(self.opens_with, text[:OPENING].strip()):
            return True
        return bool(self.contains and re.search(self.contains, text))


def _read_linkage(text: str) -> Reading:
    from linkstudio.files.importers import linkage

    return linkage.read(text)


def _read_pmks(text: str) -> Reading:
    from linkstudio.files.importers import pmks

    return pmks.read(text)


def _read_pmks_classic(text: str) -> Reading:
    from linkstudio.files.importers import pmks_classic

    return pmks_classic.read(text)


def _read_four_bar_rs(text: str) -> Reading:
    from linkstudio.files.importers import four_bar_rs

    return four_bar_rs.read(text)


def _read_pylinkage(text: str) -> Reading:
    from linkstudio.files.importers import pylinkage

    return pylinkage.read(text)


def _read_pyslvs(text: str) -> Reading:
    from linkstudio.files.importers import pyslvs

    return pyslvs.read(text)


_PMKS_OPENINGS = (
    r"https?://",  # a share link
    r"\S*\?\S+$",  # one without its scheme
    r"[\w-]{1,3}\.[\w,-]+\.[\w,-]+\.",  # the settings that a file begins with
    r"j=",  # the links of 2023
    r"pmks2:|data=",  # other dialects, which the importer refuses by name
)
# Links, a type, x and y, in one of the first lines: a fault in the very first can then be named.
_CLASSIC_ROW = r'(?i)(.*\n){0,4}[^\n#:=\[{]*[,; \t"](R|P|RP|G)([,; \t"]+[-+.\d][-+.\de]*){2}'
_RON_STRUCT = r"(?://.*\n|#!.*\n|/\*(?s:.*?)\*/|\s)*+\w*\s*\((?://.*\n|\s)*+\w+\s*:"  # after any comments

# The first that fits is taken.
FORMATS = (
    Format("Linkage", (".linkage2",), _read_linkage, opens_with="<"),
    Format("four-bar-rs", (".ron",), _read_four_bar_rs, opens_with=_RON_STRUCT),
    Format(
        "PMKS", (), _read_pmks_classic, opens_with=_CLASSIC_ROW, contains=r"(?m)(^|[?&])mech=", json_keys=("Joints",)
    ),
    Format("PMKS+", (".pmks",), _read_pmks, opens_with="|".join(_PMKS_OPENINGS)),
    Format("pylinkage", (".json",), _read_pylinkage, json_keys=("joints", "nodes")),
    Format(
        "Pyslvs",
        (".pyslvs", ".yml", ".yaml"),
        _read_pyslvs,
        opens_with=r"M\s*\[|#|%YAML|---",
        contains=r"\b(mechanism|pyslvs_ver)'?:",
        json_keys=("mechanism",),  # JSON is YAML too
    ),
)
