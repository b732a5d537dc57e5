"""Which keys of a design file belong to which version of the format."""

import dataclasses
import difflib
from collections.abc import Collection

from linkstudio.model.design import Design

FORMAT = "linkstudio"
VERSION = 2
_ALIKE = 0.85  # difflib's ratio: one letter more or less in a short key is still a misspelling of it

# Each key of a sketch is the field of `Design` of that name. `reading.py` reads them all. In `writing.py`,
# `_sketch_data` writes those of version 1, and `_version_2_data` the others.
MAKING_KEYS = {"build", "shapes", "fits", "obstacles"}
VERSION_2_KEYS = {"constraints", "machine_tasks", "measures", "colours", "gears"}
VERSION_2_KEYS |= {"gravity", "masses", "loads", "springs", "friction", "tolerances", *MAKING_KEYS}
DRIVE_VERSION_2_KEYS = {"acceleration", "program", "start"}  # inside a drive, where no key is the user's
SLIDE_VERSION_2_KEYS = {"centre", "through", "closed", "arc", "roller", "face"}  # likewise
RESERVED_KEYS = {*VERSION_2_KEYS, "extras"}
SKETCH_KEYS = {each.name for each in dataclasses.fields(Design)} - RESERVED_KEYS
VERSION_1_KEYS = {"format", "version", "kind", *SKETCH_KEYS}


def resembled_key(key: str, known: Collection[str]) -> str | None:
    """The known key of which this one may be a misspelling."""
    matches = difflib.get_close_matches(key.lower(), known, n=1, cutoff=_ALIKE)
    return matches[0] if matches else None
