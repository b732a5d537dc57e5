"""The open design: its undo history, the pose on show and the selection. Views subscribe to it."""

from collections.abc import Callable, Iterable
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from linkstudio.errors import LinkStudioError
from linkstudio.gui.options import Options
from linkstudio.gui.typed import TypedValues
from linkstudio.kinematics.pose import Pose
from linkstudio.model.design import Design
from linkstudio.model.edits import Part, has
from linkstudio.model.geometry import Floats
from linkstudio.model.spherical import AnyDesign
from linkstudio.study import Study


class Moment:
    """A design at one travel round its circuit."""

    def __init__(self, study: Study, travel: float = 0.0) -> None:
        self.study, self.travel = study, travel

    @cached_property
    def pose(self) -> Pose:
        return self.study.mechanism.pose(0 if self.study.sphere else self.travel)

    @cached_property
    def joint_values(self) -> Floats:
        """The four of a four-bar."""
        four_bar = self.study.four_bar
        return four_bar.values(self.pose) if four_bar else self.study.values_at(np.array([self.travel]))[:, 0]

    @property
    def subject(self) -> AnyDesign:
        """As `redrawn`, for either kind of design."""
        if not self.study.sphere:
            return self.redrawn
        return self.study.assembled(self.joint_values) if self.travel else self.study.subject

    @cached_property
    def redrawn(self) -> Design:
        """The design as it is seen, which is what an edit by hand starts from."""
        return self.pose.redrawn() if self.travel else self.study.design


class _Snapshot(NamedTuple):
    design: AnyDesign
    travel: float


class _Swap(QUndoCommand):
    def __init__(
        self, text: str, show: Callable[[AnyDesign, float], None], before: _Snapshot, after: _Snapshot
    ) -> None:
        super().__init__(text.replace("&", "&&"))
        self._show, self._before, self._after = show, before, after

    def redo(self) -> None:
        self._show(*self._after)

    def undo(self) -> None:
        self._show(*self._before)


class Document(QObject):
    opened = Signal()  # another design took this one's place
    changed = Signal()
    moved = Signal()
    selected = Signal()
    refused = Signal(str)

    def __init__(self, options: Options) -> None:
        super().__init__()
        self.options = options
        self.history = QUndoStack(self)
        self.moment = Moment(Study(Design()))
        self.selection: frozenset[Part] = frozenset()
        self.path: Path | None = None
        self.title = "Untitled"
        self.typed = TypedValues()
        self._before: _Snapshot | None = None

    @property
    def study(self) -> Study:
        return self.moment.study

    @property
    def design(self) -> Design:
        return self.moment.study.design

    @property
    def dragging(self) -> bool:
        return self._before is not None

    def open(self, design: AnyDesign, title: str, path: Path | None = None) -> None:
        study = _ready(design)
        self._before, self.selection, self.title, self.path = None, frozenset(), title, path
        self._become(Moment(study))
        self.history.clear()
        self.typed = TypedValues()
        self.history.setClean()  # clearing an empty history leaves it marked as changed, as a recovered design's is
        self.opened.emit()

    def move_to(self, travel: float) -> None:
        self.moment = Moment(self.study, travel % self.study.machine.circuit.length)
        self.moved.emit()

    def select(self, parts: Iterable[Part]) -> None:
        if (chosen := frozenset(parts)) != self.selection:
            self.selection = chosen
            self.selected.emit()

    def edit(self, text: str, change: Callable[[Any], AnyDesign], redraw: bool = True) -> bool:
        """One undoable step. The pose on show becomes the drawn pose first, unless `redraw` is off because the
        change leaves the motion as it is. A change that is refused is announced, and alters nothing."""
        self.commit("Drag")
        before = _Snapshot(self.study.subject, self.moment.travel)
        start = self.moment.subject if redraw else self.study.subject
        try:
            design = change(start)
            if design == start:
                return True
            self._become(Moment(_ready(design), 0.0 if redraw else before.travel))
        except LinkStudioError as error:
            self.refused.emit(str(error))
            return False
        self._record(text, before)
        return True

    def preview(self, change: Callable[[], AnyDesign]) -> bool:
        """Show a stage of a drag, unless it is impossible. `commit` makes all the stages one step."""
        before = self._before or _Snapshot(self.study.subject, self.moment.travel)
        try:
            study = _ready(change())
        except LinkStudioError:
            return False
        self._before = before
        self._become(Moment(study))
        return True

    def commit(self, text: str) -> None:
        before, self._before = self._before, None
        if before and before.design != self.study.subject:
            self._record(text, before)

    def cancel(self) -> None:
        before, self._before = self._before, None
        if before:
            self._show(*before)

    def _record(self, text: str, before: _Snapshot) -> None:
        self.history.push(_Swap(text, self._show, before, _Snapshot(self.study.subject, self.moment.travel)))

    def _show(self, design: AnyDesign, travel: float) -> None:
        if design is not self.study.subject:
            self._before = None
            self._become(Moment(Study(design), travel))

    def _become(self, moment: Moment) -> None:
        self.moment = moment
        self.selection = frozenset(part for part in self.selection if has(self.design, part))
        self.changed.emit()


def _ready(design: AnyDesign) -> Study:
    """Solve now, so that a design which cannot be is refused before anything shows it."""
    study = Study(design)
    _ = study.machine.circuit
    return study
