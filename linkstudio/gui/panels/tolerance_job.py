"""What the Tolerance panel works out in the background."""

from dataclasses import replace
from typing import NamedTuple

from linkstudio.analysis.study import study_of
from linkstudio.analysis.tolerance.builds import random_builds
from linkstudio.analysis.tolerance.public import ToleranceAnalysis
from linkstudio.analysis.tolerance.regions import Regions, regions_of
from linkstudio.analysis.tolerance.stretch import stretch_of
from linkstudio.analysis.tolerance.subjects import Subject, links_of, subjects, usual_subject
from linkstudio.analysis.tolerance.variation import Variation
from linkstudio.errors import DesignError
from linkstudio.model.design import Design
from linkstudio.model.ownership import machine_names
from linkstudio.progress import Progress
from linkstudio.render.options import ToleranceChoice


class Found(NamedTuple):
    """`headings` has the heading of each subject's title. `problem` says why the range is not judged."""

    headings: dict[str, str]
    analysis: ToleranceAnalysis
    regions: Regions | None
    frozen: ToleranceAnalysis | None
    problem: str


def _headings(design: Design, known: dict[str, Subject]) -> dict[str, str]:
    names = machine_names(design)
    headings = {}
    for title, subject in known.items():
        kind = "Points" if subject.is_point else "Of the whole motion" if subject.reduce else "In each pose"
        machine = names.get(links_of(design, subject)[0])
        headings[title] = f"{machine}: {kind.lower()}" if machine else kind
    return headings


def _as_frozen(frozen: Design | None, title: str) -> ToleranceAnalysis | None:
    """None if the frozen design has no such subject."""
    if frozen is None:
        return None
    study = study_of(frozen)
    subject = subjects(study).get(title)
    try:
        return ToleranceAnalysis(Variation(study, subject)) if subject else None
    except DesignError:
        return None


def find(
    design: Design, wanted: ToleranceChoice, old_titles: list[str], frozen: Design | None, progress: Progress
) -> Found:
    """On the job's thread, with a study of its own. A subject that has been renamed keeps its place in the list."""
    study = study_of(design)
    known = subjects(study)
    title = wanted.subject
    if title not in known and title in old_titles and len(old_titles) == len(known):
        title = list(known)[old_titles.index(title)]
    progress(0)
    variation = Variation(study, known.get(title) or usual_subject(study))
    progress(0)
    stretch, problem = None, ""
    if wanted.stretch and not variation.subject.reduce:
        try:
            stretch = stretch_of(study, variation, *wanted.stretch)
        except DesignError as error:
            problem = f"{error} The whole motion is judged."
    analysis = ToleranceAnalysis(variation, stretch=stretch)
    _ = analysis.ranking, variation.doubtful
    ghost = _as_frozen(frozen, variation.subject.title)
    if ghost:
        _ = ghost.doubtful
    regions = regions_of(variation) if variation.subject.is_point else None
    found = Found(_headings(design, known), analysis, regions, ghost, problem)
    if not wanted.builds:
        return found
    progress(0, found)
    return found._replace(analysis=replace(analysis, builds=random_builds(variation, wanted.builds, 0, progress)))
