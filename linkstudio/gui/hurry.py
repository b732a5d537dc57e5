"""Which sketches leave no time to spare in a frame of a drag."""

from linkstudio.analysis.study import PlanarStudy, is_loaded
from linkstudio.gui.document import Document
from linkstudio.model.design import Design

_MOST_LINKS = 40


def is_large(design: Design) -> bool:
    """Whether even painting all of it takes too long."""
    return len(design.links) > _MOST_LINKS


def is_demanding(document: Document) -> bool:
    """Whether the canvas needs the whole frame: for several drives, for a group that is solved step by step, or for
    the arrows of forces."""
    study = document.study
    if not isinstance(study, PlanarStudy):
        return False
    if len(study.design.drives) > 1 or (document.options.current.forces and is_loaded(study)):
        return True
    return not study.mechanism.plan.closed_form
