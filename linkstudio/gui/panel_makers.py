"""How each panel is made and connected. It is imported only then, to keep it off the way to the first window."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING

from linkstudio.gui.panel_entry import Surroundings
from linkstudio.gui.panels.panel import Panel

if TYPE_CHECKING:
    from linkstudio.exports.view import Plots


def inspector(around: Surroundings) -> Panel:
    from linkstudio.gui.panels.inspector import Inspector

    return Inspector(around.document)


def mobility(around: Surroundings) -> Panel:
    from linkstudio.gui.panels.mobility import MobilityPanel

    return MobilityPanel(around.document)


def io(around: Surroundings) -> Panel:
    from linkstudio.gui.panels.io import IOPanel

    return IOPanel(around.document)


def motion(around: Surroundings) -> Panel:
    from linkstudio.gui.panels.motion import MotionPanel

    return MotionPanel(around.document)


def values(around: Surroundings) -> Panel:
    from linkstudio.gui.panels.values import ValuesPanel

    return ValuesPanel(around.document)


def measures(around: Surroundings) -> Panel:
    from linkstudio.gui.panels.measures import MeasuresPanel

    panel = MeasuresPanel(around.document)
    panel.tool_wanted.connect(partial(around.canvas.use, "measure"))
    panel.tool_wanted.connect(around.canvas.setFocus)
    panel.tuning_wanted.connect(around.tune_measure)
    return panel


def plot(around: Surroundings) -> Panel:
    from linkstudio.gui.panels.plot import PlotPanel

    return PlotPanel(around.document)


def forces(around: Surroundings) -> Panel:
    from linkstudio.gui.panels.forces import ForcesPanel

    return ForcesPanel(around.document)


def quality(around: Surroundings) -> Panel:
    from linkstudio.gui.panels.quality import QualityPanel

    return QualityPanel(around.document)


def assemblies(around: Surroundings) -> Panel:
    from linkstudio.gui.panels.assemblies import AssembliesPanel

    panel = AssembliesPanel(around.document)
    panel.ghost_changed.connect(around.canvas.show_ghost)
    return panel


def trace(around: Surroundings) -> Panel:
    from linkstudio.gui.panels.trace import TracePanel

    return TracePanel(around.document, around.canvas)


def equations(around: Surroundings) -> Panel:
    from linkstudio.gui.panels.equations import EquationsPanel

    return EquationsPanel(around.document)


def space(around: Surroundings) -> Panel:
    from linkstudio.gui.panels.space import SpacePanel

    return SpacePanel(around.document)


def classes(around: Surroundings) -> Panel:
    from linkstudio.gui.panels.classes import ClassesPanel

    return ClassesPanel(around.document)


def coupler(around: Surroundings) -> Panel:
    from linkstudio.gui.panels.coupler import CouplerPanel

    return CouplerPanel(around.document)


def atlas(around: Surroundings) -> Panel:
    from linkstudio.gui.panels.atlas import AtlasPanel

    return AtlasPanel(around.document)


def arm(around: Surroundings) -> Panel:
    from linkstudio.gui.panels.arm import ArmPanel

    return ArmPanel(around.document, around.canvas)


def drives(around: Surroundings) -> Panel:
    from linkstudio.gui.panels.drives import DrivesPanel

    return DrivesPanel(around.document, around.canvas)


def let_go(around: Surroundings) -> Panel:
    from linkstudio.gui.panels.let_go import LetGoPanel

    return LetGoPanel(around.document, around.canvas)


def balance(around: Surroundings) -> Panel:
    from linkstudio.gui.panels.balance import BalancePanel

    return BalancePanel(around.document, around.canvas)


def counterweights(around: Surroundings) -> Panel:
    from linkstudio.gui.panels.counterweights import CounterweightsPanel

    return CounterweightsPanel(around.document, around.canvas)


def tune(around: Surroundings) -> Panel:
    from linkstudio.gui.panels.tune import TunePanel

    return TunePanel(around.document, around.canvas)


def task(around: Surroundings) -> Panel:
    from linkstudio.gui.panels.task import TaskPanel

    panel = TaskPanel(around.document)
    panel.wizard_wanted.connect(around.reopen_wizard)
    panel.linkage_wanted.connect(around.try_linkage)
    return panel


def first_steps(around: Surroundings) -> Panel:
    from linkstudio.gui.panels.starting import FIRST_STEPS, OffersPanel

    panel = OffersPanel(around.document, FIRST_STEPS)
    panel.command_wanted.connect(around.run_command)
    return panel


def wizards(around: Surroundings) -> Panel:
    from linkstudio.gui.panels.starting import WIZARD_CHOICE, OffersPanel

    panel = OffersPanel(around.document, WIZARD_CHOICE)
    panel.command_wanted.connect(around.run_command)
    return panel


def stack(around: Surroundings) -> Panel:
    from linkstudio.gui.panels.stack import StackPanel

    panel = StackPanel(around.document)
    panel.command_wanted.connect(around.run_command)
    return panel


def parts(around: Surroundings) -> Panel:
    from linkstudio.gui.panels.parts import PartsPanel

    panel = PartsPanel(around.document)
    panel.export_wanted.connect(partial(around.run_command, "export_parts"))
    panel.solids_wanted.connect(partial(around.run_command, "export_printed_parts"))
    return panel


def tolerance(around: Surroundings) -> Panel:
    from linkstudio.gui.panels.tolerance import TolerancePanel

    panel = TolerancePanel(around.document)
    panel.marks_changed.connect(around.canvas.update)
    return panel


def chart(plots: Plots, around: Surroundings) -> Panel:
    from linkstudio.gui.panels.chart import ChartPanel

    return ChartPanel(around.document, plots)
