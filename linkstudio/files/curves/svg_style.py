"""The CSS that decides whether a part of an SVG is seen."""

import re
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple
from xml.etree.ElementTree import Element

from linkstudio.errors import FileError

Style = dict[str, str]

INITIAL: Style = {
    "fill": "black",
    "fill-opacity": "1",
    "stroke": "none",
    "stroke-dasharray": "none",
    "stroke-opacity": "1",
    "visibility": "visible",
}
_NOT_INHERITED = ("display", "opacity", "transform", "transform-origin")
_PROPERTIES = frozenset([*INITIAL, *_NOT_INHERITED])
_MOST_MATCHES = 4_000_000  # of a rule against an element or its ancestors, so that the time is bounded
_SELECTOR = re.compile(r"[\w.#*>\s-]+")
_NO_PAINT = re.compile(r"none|transparent|#[\da-f]{6}00|#[\da-f]{3}0|(rgb|hsl)a?\(([^,]*,){3}\s*0(\.0*)?\s*\)")
_WHITE = re.compile(r"white|#fff|#ffffff|rgb\((\s*(255|100%)\s*,?){3}\)")
_ZERO = re.compile(r"(0+\.?0*|\.0+)[a-z%]*")


class _Rule(NamedTuple):
    """`steps` has, from the outermost element to the styled one, the names that each must have."""

    priority: tuple[int, int, int]
    steps: list[set[str]]
    style: Style


class StyleSheet:
    """The rules that select by tag, class, id and ancestor."""

    def __init__(self, root: Element) -> None:
        self._rules: dict[str, list[_Rule]] = defaultdict(list)
        self._matches = 0
        text = "".join(each.text or "" for each in root.iter() if tag_of(each) == "style")
        text = re.sub(r"/\*.*?(\*/|\Z)", "", text, flags=re.DOTALL)
        for order, block in enumerate(text.split("}")):
            selectors, _, declarations = block.partition("{")
            style = _declared(declarations)
            for selector in selectors.rpartition(";")[2].split(","):
                words = selector.replace(">", " ").split()
                steps = [set(re.findall(r"[.#]?[\w-]+", word)) for word in words]
                if style and steps and _SELECTOR.fullmatch(selector):
                    priority = (selector.count("#"), selector.count("."), order)
                    self._rules[min(steps[-1], default="*")].append(_Rule(priority, steps, style))

    def style(self, lineage: Sequence[Element], parent: Style) -> Style:
        """The style of the last element of `lineage`."""
        element = lineage[-1]
        own = {name: value.strip() for name, value in element.items() if name in _PROPERTIES}
        for rule in self._rules_for(lineage):
            own |= rule.style
        own |= _declared(element.get("style", ""))
        inherited = {name: parent[name] for name in INITIAL}
        return inherited | {name: value for name, value in own.items() if value != "inherit"}

    def _rules_for(self, lineage: Sequence[Element]) -> list[_Rule]:
        if not self._rules:
            return []
        names = _names(lineage[-1])
        rules = [rule for name in names for rule in self._rules.get(name, [])]
        self._matches += len(rules) * len(lineage)
        if self._matches > _MOST_MATCHES:
            raise FileError("The drawing's style sheet is too involved. Save it as a plain SVG.")
        matching = [rule for rule in rules if rule.steps[-1] <= names and _is_within(rule.steps[:-1], lineage[:-1])]
        return sorted(matching, key=lambda rule: rule.priority)


def tag_of(element: Element) -> str:
    return element.tag.rpartition("}")[2]


def is_removed(style: Style) -> bool:
    """With all that it holds."""
    return style.get("display") == "none" or bool(_ZERO.fullmatch(style.get("opacity", "1")))


def is_filled(style: Style) -> bool:
    return not _NO_PAINT.fullmatch(style["fill"].lower()) and not _ZERO.fullmatch(style["fill-opacity"])


def is_stroked(style: Style) -> bool:
    """A width of zero counts: cutters take it for a hairline."""
    return not _NO_PAINT.fullmatch(style["stroke"].lower()) and not _ZERO.fullmatch(style["stroke-opacity"])


def is_dash_dotted(style: Style) -> bool:
    """Long and short dashes in turn, as centre lines have. Even dashes may well draw the target."""
    dashes = re.findall(r"\d*\.?\d+", style["stroke-dasharray"])[::2]
    return is_stroked(style) and len(set(map(float, dashes))) > 1


def is_blank(style: Style) -> bool:
    """Filled with white, and with no line round it."""
    return not is_stroked(style) and bool(_WHITE.fullmatch(style["fill"].lower()))


def _declared(declarations: str) -> Style:
    style = {}
    for declaration in declarations.split(";"):
        name, _, value = declaration.partition(":")
        if name.strip() in _PROPERTIES:
            style[name.strip()] = value.removesuffix("!important").strip()
    return style


def _names(element: Element) -> set[str]:
    classes = (f".{name}" for name in element.get("class", "").split())
    return {"*", tag_of(element), f"#{element.get('id')}", *classes}


def _is_within(steps: list[set[str]], ancestors: Sequence[Element]) -> bool:
    remaining = iter(ancestors)
    return all(any(step <= _names(ancestor) for ancestor in remaining) for step in steps)
