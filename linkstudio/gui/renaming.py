"""What the panels have been set to show follows a part that is renamed, also back through Undo."""

from collections.abc import Collection
from dataclasses import replace
from typing import Any

from linkstudio.analysis.measures.quantities import PlotChoice
from linkstudio.analysis.quantities import Quantity
from linkstudio.model.design import Design
from linkstudio.render.options import Options


def _new_names(before: Collection[str], after: Collection[str]) -> dict[str, str]:
    """A renamed part keeps its place among its kind."""
    if len(before) != len(after):
        return {}
    return {old: new for old, new in zip(before, after, strict=True) if old not in after and new not in before}


def with_new_names(options: Options, before: Design, after: Design) -> Options:
    points = _new_names(before.points, after.points)
    links = _new_names(before.links, after.links)
    slides = _new_names(before.slides, after.slides)
    measures = _new_names(before.measures, after.measures)
    if not (points or links or slides or measures):
        return options
    # By the field of a quantity, or the kind of the Motion panel's subject
    names = {"point": points, "link": links, "base": links, "slide": slides, "cam": slides}
    names |= {"joint": points | slides, "name": measures}

    def renamed(quantity: Quantity) -> Quantity:
        fields: dict[str, Any] = {
            field: names.get(field, {}).get(value, value) for field, value in vars(quantity).items()
        }
        return replace(quantity, **fields)

    def followed(choice: PlotChoice) -> PlotChoice:
        return PlotChoice(choice.x and renamed(choice.x), tuple(map(renamed, choice.ys)))

    kind, _, name = options.motion.subject.partition(":")
    motion = options.motion
    if name in names.get(kind, {}):
        motion = motion._replace(subject=f"{kind}:{names[kind][name]}")
    return replace(options, plot=followed(options.plot), io_joints=followed(options.io_joints), motion=motion)
