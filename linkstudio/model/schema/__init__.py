"""Designs as plain data: versions 1 and 2 of the ``.linkstudio`` format.

A design is written as version 1 unless it needs one of `keys.VERSION_2_KEYS`. In version 1 those names are the
user's, like any unknown key. In version 2, a user's key that could be taken for one of ours is kept inside
``"extras"``.
"""

from linkstudio.model.schema.converting import convert
from linkstudio.model.schema.keys import FORMAT
from linkstudio.model.schema.reading import from_data
from linkstudio.model.schema.text import to_text
from linkstudio.model.schema.writing import to_data

__all__ = ["FORMAT", "convert", "from_data", "to_data", "to_text"]
