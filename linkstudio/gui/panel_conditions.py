"""The designs to which a panel applies. These are asked after every edit, so they must be quick."""

from linkstudio.analysis.study import PlanarStudy, Study
from linkstudio.model.design import Design
from linkstudio.render.sketch.analysis_layers import coupler_of
from linkstudio.synthesis.carried import carried_tasks


def is_sketch(study: Study) -> bool:
    return isinstance(study.subject, Design) and len(study.subject.links) > 1


def has_assemblies(study: Study) -> bool:
    """They are found only for pins and straight slides."""
    return is_sketch(study) and isinstance(study, PlanarStudy) and study.machines.of(study.focus).skeleton.is_plain


def is_unfinished(study: Study) -> bool:
    return not (moves(study) or is_four_bar(study) or is_arm(study))


def moves(study: Study) -> bool:
    return study.movement.circuit.moves


def is_moving_sketch(study: Study) -> bool:
    return is_sketch(study) and moves(study)


def has_io_curves(study: Study) -> bool:
    return is_four_bar(study) or (moves(study) and not is_arm(study))


def has_measures(study: Study) -> bool:
    return isinstance(study.subject, Design) and (moves(study) or bool(study.subject.measures))


def is_four_bar(study: Study) -> bool:
    return study.any_chain is not None


def is_free_four_bar(study: Study) -> bool:
    """Between stops, as a boom's cylinder has, a four-bar runs on only a scrap of its curves."""
    has_stops = isinstance(study.subject, Design) and any(drive.limits for drive in study.subject.drives)
    return is_four_bar(study) and not has_stops


def has_coupler(study: Study) -> bool:
    if not isinstance(study, PlanarStudy) or not moves(study) or study.arm:
        return False
    coupler = coupler_of(study)
    return coupler is not None and len(study.design.links[coupler]) > 1


def is_4r(study: Study) -> bool:
    return study.architecture == "4R"


def is_arm(study: Study) -> bool:
    return study.arm is not None


def has_drives(study: Study) -> bool:
    return isinstance(study.subject, Design) and bool(study.subject.drives)


def has_drives_to_time(study: Study) -> bool:
    """Several, or one with a program."""
    drives = study.subject.drives if isinstance(study.subject, Design) else ()
    return len(drives) > 1 or any(drive.program for drive in drives)


def has_masses(study: Study) -> bool:
    return isinstance(study.subject, Design) and bool(study.subject.masses)


def has_driven_masses(study: Study) -> bool:
    return has_masses(study) and has_drives(study)


def has_task(study: Study) -> bool:
    return bool(carried_tasks(study))
