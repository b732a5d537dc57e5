"""Every wizard, declared once. Each is imported and made only when it is first shown."""

from linkstudio.gui.panel_entry import PanelEntry, Surroundings
from linkstudio.gui.panels.panel import Panel
from linkstudio.gui.workspaces import Workspace


def _function_wizard(around: Surroundings) -> Panel:
    from linkstudio.gui.wizards.function import FunctionWizard

    return FunctionWizard(around.document, around.canvas, around.files)


def _motion_wizard(around: Surroundings) -> Panel:
    from linkstudio.gui.wizards.motion import MotionWizard

    return MotionWizard(around.document, around.canvas, around.files)


def _path_wizard(around: Surroundings) -> Panel:
    from linkstudio.gui.wizards.path import PathWizard

    return PathWizard(around.document, around.canvas, around.files)


def _stroke_wizard(around: Surroundings) -> Panel:
    from linkstudio.gui.wizards.stroke import StrokeWizard

    return StrokeWizard(around.document, around.canvas, around.files)


def _cam_wizard(around: Surroundings) -> Panel:
    from linkstudio.gui.wizards.cam import CamWizard

    wizard = CamWizard(around.document, around.canvas, around.files)
    wizard.linkage_wanted.connect(around.try_linkage)
    return wizard


WIZARDS = {
    "function_wizard": PanelEntry(
        "Function wizard",
        _function_wizard,
        "Find a linkage whose output is a function of its input",
        workspace=Workspace.DESIGN,
        words="generator formula",
    ),
    "motion_wizard": PanelEntry(
        "Motion wizard",
        _motion_wizard,
        "Find a linkage that guides a body through poses",
        workspace=Workspace.DESIGN,
        words="guidance positions burmester hinge",
    ),
    "path_wizard": PanelEntry(
        "Path wizard",
        _path_wizard,
        "Find a linkage with a point that follows a curve",
        workspace=Workspace.DESIGN,
        words="generator",
    ),
    "stroke_wizard": PanelEntry(
        "Stroke wizard",
        _stroke_wizard,
        "Find a quick return, or a crank that moves a rocker or slider between two ends",
        workspace=Workspace.DESIGN,
    ),
    "cam_wizard": PanelEntry(
        "Cam wizard",
        _cam_wizard,
        "Design a disc cam from its follower's rises, dwells and returns",
        workspace=Workspace.DESIGN,
        words="follower roller valve lift pressure angle",
    ),
}
