"""Gears that are given by the point at which two links' teeth meet, as classic PMKS gives them."""

from fractions import Fraction
from typing import NamedTuple

from linkstudio.errors import FileError
from linkstudio.files.importers.draft import Axle, Draft
from linkstudio.model.design import Rack, Slide
from linkstudio.model.edits import fresh_name
from linkstudio.model.geometry import cross, dot, heading

_MOST_TEETH = 200  # of a ratio that was surely meant as it is written
_EXACT = 1e-12  # of a ratio: round-off


class PitchPoint(NamedTuple):
    """`angle` is that of the first link's teeth, if it is a rack that nothing else guides."""

    row: int
    links: tuple[str, str]
    at: complex
    angle: float | None


def add_teeth(draft: Draft, pitch: PitchPoint) -> None:
    """Two wheels on one carrier, or a pinion and a rack. All other joints must be in the draft."""
    first, second = pitch.links
    pairs = [
        (one, other)
        for one in _pins(draft, first)
        for other in _pins(draft, second)
        if draft.at[one] != draft.at[other] and set(draft.holders(one, other)) - {first, second}
    ]
    if pairs:
        one, other = min(pairs, key=lambda pair: _off_line(draft, pitch.at, *pair))
        draft.add_gear(Axle(first, one), Axle(second, other), _ratio(draft, pitch, one, other))
    elif not (_add_rack(draft, pitch, first, second) or _add_rack(draft, pitch, second, first)):
        _add_rack_in_cradle(draft, pitch)


def _pins(draft: Draft, link: str) -> list[str]:
    return [point for point in draft.links[link] if len(draft.holders(point)) > 1]


def _off_line(draft: Draft, place: complex, one: str, other: str) -> float:
    return abs(cross(heading(draft.direction(one, other)), place - draft.at[one]))


def _ratio(draft: Draft, pitch: PitchPoint, one: str, other: str) -> float:
    """That of the distances to the axles. Within the file's rounding, whole teeth are taken, so that it closes."""
    first, second = draft.at[one] - pitch.at, draft.at[other] - pitch.at
    if min(abs(first), abs(second)) <= draft.rounding:
        raise FileError(f"The teeth of joint {pitch.row} are at an axle, so one gear has no radius.")
    sign = 1 if dot(first, second) > 0 else -1
    written = abs(first) / abs(second)
    if _off_line(draft, pitch.at, one, other) > 2 * draft.rounding:
        draft.notes.append(
            f"The teeth of joint {pitch.row} are off the line between their axles. "
            "The gears keep the ratio of the distances to them, and are sized to touch."
        )
    if abs(Fraction(written).limit_denominator(_MOST_TEETH) - written) <= _EXACT * written:
        return sign * written
    slack = draft.rounding * (1 + written) / abs(second)  # what moving the teeth by one step does to the ratio
    for most in range(1, _MOST_TEETH + 1):
        whole = Fraction(written).limit_denominator(most)
        if whole and abs(whole - written) <= slack:
            draft.notes.append(
                f"The gears of joint {pitch.row} have a ratio of {written:.7g}. That is {whole.numerator}:"
                f"{whole.denominator} within the file's rounding, so it is taken as that."
            )
            return sign * float(whole)
    return sign * written


def _add_rack(draft: Draft, pitch: PitchPoint, rack: str, pinion: str) -> bool:
    """Whether the rack slides on a link that holds the pinion's axle."""
    for name, slide in draft.slides.items():
        if slide.turns or rack not in (slide.link, slide.guide):
            continue
        frame = slide.guide if slide.link == rack else slide.link
        axles = [point for point in draft.links[pinion] if point in draft.links[frame]]
        if frame == pinion or not axles:
            continue
        if slide.guide == rack:  # either link of a slider can be its guide, but its travel then counts the other way
            draft.links[frame].remove(slide.point)
            draft.attach(slide.point, rack)
            draft.slides[name] = Slide(slide.point, rack, frame, slide.angle + 180)
            draft.traces = [point for point in draft.traces if point != slide.point]
        _mesh(draft, pitch, Axle(pinion, axles[0]), name)
        return True
    return False


def _add_rack_in_cradle(draft: Draft, pitch: PitchPoint) -> None:
    """A block on the pinion's axle keeps the rack in mesh, whichever way it points."""
    rack, pinion = pitch.links
    axles = _pins(draft, pinion) or draft.links[pinion]
    if pitch.angle is None or not axles:
        raise FileError(f"No link holds the axles of {rack} and {pinion}, whose teeth meet at joint {pitch.row}.")
    cradle = draft.add_link("cradle", axles[:1])
    point = draft.add_point(str(pitch.row), "", pitch.at)
    draft.attach(point, rack)
    name = draft.add_slide(point, cradle, pitch.angle, turns=False)
    _mesh(draft, pitch, Axle(pinion, axles[0]), name)


def _mesh(draft: Draft, pitch: PitchPoint, pinion: Axle, slide: str) -> None:
    """The rack moves as the pinion's pitch point does."""
    radius = dot(heading(draft.slides[slide].angle), 1j * (pitch.at - draft.at[pinion.point]))
    draft.gears[fresh_name("rack", draft.gears)] = Rack(pinion.link, slide, radius)
