"""The links of PMKS+ until 2023: ``j=…&l=…&f=…&s=…``, with a line a record and commas between plain fields."""

from linkstudio.errors import FileError
from linkstudio.files.importers.draft import is_in_degrees, number
from linkstudio.files.importers.pmks.records import Force, Joint, Link, Mechanism, typed_degrees

_UNITS = {"cm": "cm", "m": "m", "in": "in", "metric": "cm", "si": "m", "english": "in"}
_ABSENT = ("", "null", "undefined")


def parse(text: str) -> Mechanism:
    sections = {}
    for section in text.split("&"):
        name, _, body = section.partition("=")
        sections[name] = [line.strip().split(",") for line in body.splitlines() if line.strip()]
    if "l" not in sections or not sections.get("s") or len(sections["s"][0]) < 4:
        raise FileError("The PMKS+ link is cut short: it lacks its links or its settings.")
    speed, clockwise, gravity, unit = sections["s"][0][:4]
    if unit.lower() not in _UNITS:
        raise FileError(f"Its unit of length is {unit[:20]!r}, not inches, centimetres or metres.")
    sense = -1 if _is_true(clockwise) else 1
    rpm = sense * number(speed, "The input speed")
    joints = {fields[0]: _joint(fields) for fields in sections["j"]}
    if len(joints) < len(sections["j"]):
        raise FileError("Two joints have the same id.")
    links = [_link(fields) for fields in sections["l"]]
    forces = [_force(fields) for fields in sections.get("f", [])]
    return Mechanism(joints, links, forces, _UNITS[unit.lower()], rpm, linear_speed=sense, gravity=_is_true(gravity))


def _is_true(field: str) -> bool:
    return field.lower() in ("t", "true")


def _joint(fields: list[str]) -> Joint:
    """Id, x, y, its links, R or P, grounded, angle, friction (only in the oldest), driven."""
    name = fields[0][:20]
    if len(fields) < 8 or fields[4] not in ("R", "P"):
        raise FileError(f"The joint {name!r} has too few fields, or is of neither type R nor P.")
    at = complex(number(fields[1], f"The x of joint {name}"), number(fields[2], f"The y of joint {name}"))
    prismatic = fields[4] == "P"
    angle = number(fields[6], f"The angle of joint {name}") if prismatic else 0.0
    if not is_in_degrees(angle):
        angle = typed_degrees(angle)
    grounded = prismatic or _is_true(fields[5])  # every slot was on the ground
    driven = any(map(_is_true, fields[7:9]))
    on_one_link = "|" not in fields[3]
    joint = Joint(fields[0], at, angle, prismatic, driven, grounded, traced=on_one_link and not grounded)
    return joint._replace(has_friction=_is_friction(fields[7]))


def _is_friction(field: str) -> bool:
    """Whether it is a coefficient above zero. Newer links have a flag in its place."""
    try:
        return float(field) > 0
    except ValueError:
        return False


def _link(fields: list[str]) -> Link:
    """Id, R or P (not in the oldest), mass, inertia, the centre of mass, and its joints."""
    has_type = fields[1:2] in (["R"], ["P"])
    place = 6 if has_type else 5
    if len(fields) <= place:
        raise FileError(f"The link {fields[0][:20]!r} has too few fields.")
    what = f"The mass, inertia or centre of link {fields[0][:20]}"
    given = fields[place - 4 : place]
    mass, inertia, x, y = (0.0 if field.lower() in _ABSENT else number(field, what) for field in given)
    return Link(fields[0], fields[place].split("|"), fields[1] == "P", fields[0], mass, inertia, complex(x, y))


def _force(fields: list[str]) -> Force:
    """Id, link, its start, its end, whether it keeps its direction, whether it points outward, and its size."""
    name = fields[0][:20]
    if len(fields) < 9:
        raise FileError(f"The force {name!r} has too few fields.")
    x, y, end_x, end_y, size = (number(field, f"A number of force {name}") for field in (*fields[2:6], fields[8]))
    start, end = complex(x, y), complex(end_x, end_y)
    return Force(fields[0], fields[1], start, end, size, local=not _is_true(fields[6]), outward=_is_true(fields[7]))
