"""The words by which a heading tells what its column is."""

import re
from collections.abc import Sequence

from linkstudio.files.tables.headings import Heading
from linkstudio.files.tables.table import Kind


def _set(words: str) -> set[str]:
    return set(words.split())


AXES = {
    "x": _set("x х horizontal horiz abscissa abscisse east easting"),
    "y": _set("y у vertical vert vertikal ordinate ordonnée north northing"),
}
INPUT = _set("input driver driving eingang antrieb entrée entrada ingresso invoer wejście вход 输入 輸入 入力 입력")
OUTPUT = _set("output out driven ausgang abtrieb sortie salida saída uscita uitvoer wyjście выход 输出 輸出 出力 출력")
CRANK = _set("crank kurbel kurbelwinkel manivelle")
ROCKER = _set("rocker follower schwinge")
ANGLE = _set("angle ang theta θ phi φ psi ψ alpha α beta β gamma γ winkel ángulo angulo angolo угол")
TURN = _set("rotation rot orientation heading yaw tilt drehung drehwinkel")
POLAR = _set("bearing azimuth phase direction arg argument richtung")
HEIGHT = _set("height altitude elevation rise lift höhe hauteur altura altezza высота")
GROUP = _set("trial run curve series set group track marker subject path contour loop lap versuch kurve essai")
TIME = _set("t time timestamp zeit temps tiempo frame date")
COUNT = _set("# n no nr num number i k idx index id point pt pose step sample row punkt unnamed")
RADIUS = _set("r radius rho ρ")
DERIVED = _set(
    "v vel velocity speed acc accel acceleration force torque error err std sigma tol tolerance weight residual "
    "omega ω dot vx vy dx dy δx δy"
)
_SHORTEST_STEM = 5  # letters
_JOINTS = re.compile(r"(?:.* )?(?:theta|θ|v|d) (\d)")  # as in theta1 and v4


def names_x_and_y(headings: Sequence[Heading], kind: Kind) -> bool:
    axes = {axis_of(each, headings) for each in headings}
    if kind == "pairs" and {side_of(each, headings) for each in headings} >= {"x", "y"}:
        return True
    return axes >= {"x", "y"}


def axis_of(heading: Heading, all_headings: Sequence[Heading]) -> str | None:
    """A name such as Px or ydata counts if its partner is there too."""
    for word in heading.words:
        for axis, words in AXES.items():
            if word in words:
                return axis
    for word in heading.words:
        for axis, other in ("xy", "yx"):
            partners = {other + word[1:]} if word[0] == axis else set()
            if word[-1] == axis:
                partners.add(word[:-1] + other)
            if partners and any(each.has(partners) for each in all_headings):
                return axis
    return None


def side_of(heading: Heading, all_headings: Sequence[Heading]) -> str | None:
    """x for a function's input, and y for its output."""
    if _has_stem(heading, OUTPUT):
        return "y"
    if _has_stem(heading, INPUT) or (heading.has({"in"}) and any(each.has({"out"}) for each in all_headings)):
        return "x"
    return None


def _has_stem(heading: Heading, words: set[str]) -> bool:
    """Many languages join words, as in Eingangswinkel. Short ones, such as "out", start too many others."""
    stems = tuple(word for word in words if len(word) >= _SHORTEST_STEM or not word.isascii())
    return heading.has(words) or any(word.startswith(stems) for word in heading.words)


def joint_of(heading: Heading) -> int | None:
    found = _JOINTS.fullmatch(" ".join(heading.words))
    return int(found[1]) if found else None
