"""A new name for a part, wherever the design mentions it."""

from collections.abc import Callable, Mapping
from dataclasses import replace

from linkstudio.errors import DesignError
from linkstudio.model.carrying import renamed_loading
from linkstudio.model.design import GROUND, Design, Drive, Gear, Rack, Slide
from linkstudio.model.edits.parts import Kind, Part, has
from linkstudio.model.measures import renamed_measures
from linkstudio.model.ownership import renamed_task
from linkstudio.model.tolerancing import renamed_tolerances


def renamed(design: Design, kind: Kind, names: Mapping[str, str]) -> Design:
    """Replace names of one kind everywhere. Points that get one name become one point, at the place of that name."""

    def renaming(own: Kind) -> Callable[[str], str]:
        return lambda name: names.get(name, name) if own == kind else name

    point, link, slide, gear = renaming("point"), renaming("link"), renaming("slide"), renaming("gear")
    load, spring, obstacle = renaming("load"), renaming("spring"), renaming("obstacle")

    def renamed_gear(old: Gear | Rack) -> Gear | Rack:
        if isinstance(old, Rack):
            return replace(old, link=link(old.link), slide=slide(old.slide))
        return replace(old, links=(link(old.links[0]), link(old.links[1])), carrier=link(old.carrier))

    def renamed_slide(old: Slide) -> Slide:
        return replace(old, point=point(old.point), link=link(old.link), guide=link(old.guide))

    def renamed_drive(old: Drive) -> Drive:
        return replace(old, link=old.link and link(old.link), base=link(old.base), slide=old.slide and slide(old.slide))

    points = {point(name): at for name, at in design.points.items()}
    points.update({name: at for name, at in design.points.items() if point(name) == name})
    return replace(
        design,
        points=points,
        links={link(name): tuple(dict.fromkeys(map(point, held))) for name, held in design.links.items()},
        slides={slide(name): renamed_slide(old) for name, old in design.slides.items()},
        gears={gear(name): renamed_gear(old) for name, old in design.gears.items()},
        drives=tuple(map(renamed_drive, design.drives)),
        traces=tuple(map(point, design.traces)),
        envelopes=tuple((point(p), point(q)) for p, q in design.envelopes),
        locks=tuple((point(p), point(q)) for p, q in design.locks),
        constraints=tuple(replace(lock, points=tuple(map(point, lock.points))) for lock in design.constraints),
        task=design.task and renamed_task(design.task, point, link, slide, obstacle),
        machine_tasks=tuple(
            replace(
                each, task=renamed_task(each.task, point, link, slide, obstacle), links=tuple(map(link, each.links))
            )
            for each in design.machine_tasks
        ),
        colours={link(name): colour for name, colour in design.colours.items()},
        obstacles={obstacle(name): old for name, old in design.obstacles.items()},
        measures=renamed_measures(design, point, link, slide),
        tolerances=renamed_tolerances(design, point, slide, gear),
        **renamed_loading(design, point, link, slide, load, spring),
    )


def rename(design: Design, part: Part, name: str) -> Design:
    if name == part.name:
        return design
    if part == Part("link", GROUND):
        raise DesignError("The ground keeps its name.")
    if has(design, Part(part.kind, name)):
        raise DesignError(f"There is a {part.kind} named {name} already.")
    return renamed(design, part.kind, {part.name: name})
