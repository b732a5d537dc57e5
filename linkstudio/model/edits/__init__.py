"""Edits that change what a design is made of: its points, links, slides, gears and drives."""

from linkstudio.model.edits.adding import (
    add_cylinder,
    add_drive,
    add_link,
    add_point,
    add_slide,
    attach,
    drive_at,
    is_locked,
    remove_constraint,
    set_colour,
    set_drive,
    set_envelope,
    set_gear,
    set_locked,
    set_slide,
    set_traced,
    with_points,
)
from linkstudio.model.edits.deleting import delete, detach
from linkstudio.model.edits.parts import Kind, Part, fresh_letter, fresh_name, has, links_of
from linkstudio.model.edits.pins import pin, separate
from linkstudio.model.edits.renaming import rename, renamed

__all__ = [
    "Kind",
    "Part",
    "add_cylinder",
    "add_drive",
    "add_link",
    "add_point",
    "add_slide",
    "attach",
    "delete",
    "detach",
    "drive_at",
    "fresh_letter",
    "fresh_name",
    "has",
    "is_locked",
    "links_of",
    "pin",
    "remove_constraint",
    "rename",
    "renamed",
    "separate",
    "set_colour",
    "set_drive",
    "set_envelope",
    "set_gear",
    "set_locked",
    "set_slide",
    "set_traced",
    "with_points",
]
