"""The gears of PMKS+: an entry of the text's tail, which is JSON in base 64. It has every joint's exact place too."""

import base64

import msgspec

from linkstudio.errors import FileError
from linkstudio.files.importers.pmks.records import Mesh, Wheel
from linkstudio.files.reading import parse_json
from linkstudio.model.schema import convert

TAG = "G1~"


class _Gear(msgspec.Struct, rename="camel"):
    id: str
    host_link_id: str
    center_joint_id: str
    teeth: int


class _Mesh(msgspec.Struct):
    first: str = msgspec.field(name="gearAId")
    second: str = msgspec.field(name="gearBId")
    kind: str


class _Entry(msgspec.Struct):
    gears: list[_Gear]
    meshes: list[_Mesh]
    points: list[tuple[str, float, float]]


def parse(entry: str) -> tuple[list[Mesh], dict[str, complex]]:
    """The meshes, and the joints' places by their ids."""
    try:
        text = base64.urlsafe_b64decode(entry.removeprefix(TAG) + "==").decode()
    except ValueError:
        raise FileError("The gears of the PMKS+ text are damaged.") from None
    found = convert(parse_json(text), _Entry, "The entry of gears", FileError)
    wheels = {gear.id: Wheel(gear.host_link_id, gear.center_joint_id, gear.teeth) for gear in found.gears}
    meshes = []
    for mesh in found.meshes:
        if mesh.kind != "external":
            raise FileError(f"A mesh is of the kind {mesh.kind[:20]!r}; only external ones of PMKS+ are known.")
        for key in (mesh.first, mesh.second):
            if key not in wheels or not 0 < wheels[key].teeth < 10**9:
                raise FileError(f"A mesh names the gear {key[:20]!r}, which is not there or has no teeth.")
        meshes.append(Mesh(wheels[mesh.first], wheels[mesh.second]))
    return meshes, {key: complex(x, y) for key, x, y in found.points}
