"""The open design: its undo history, the pose on show and the selection. Views subscribe to it."""

from collections.abc import Callable, Iterable
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from linkstudio.analysis import Study
from linkstudio.errors import LinkStudioError
from linkstudio.gui.options import Options
from linkstudio.kinematics.pose import Pose
from linkstudio.model.design import Design
from linkstudio.model.edits import Part, has
from linkstudio.model.geometry import Floats


class Moment:
    """A design at one travel round its circuit."""

    def __init__(self, study: Study, travel: float = 0.0) -> None:
        self.study, self.travel = study, travel

    @cached_property
    def pose(self) -> Pose:
        return self.study.mechanism.pose(self.travel)

    @cached_property
    def joint_values(self) -> Floats:
        """The four of a four-bar."""
        assert self.study.four_bar
        return self.study.four_bar.values(self.pose)

    @cached_property
    def redrawn(self) -> Design:
        """The design as it is seen, which is what an edit by hand starts from."""
        return self.pose.redrawn() if self.travel else self.study.design


class _Snapshot(NamedTuple):
    design: Design
    travel: float


class _Swap(QUndoCommand):
    def __init__(self, text: str, show: Callable[[Design, float], None], before: _Snapshot, after: _Snapshot) -> None:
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

    def open(self, design: Design, title: str, path: Path | None = None) -> None:
        study = _ready(design)
        self._before, self.selection, self.title, self.path = None, frozenset(), title, path
        self._become(Moment(study))
        self.history.clear()
        self.opened.emit()

    def move_to(self, travel: float) -> None:
        self.moment = Moment(self.study, travel % self.study.mechanism.circuit.length)
        self.moved.emit()

    def select(self, parts: Iterable[Part]) -> None:
        if (chosen := frozenset(parts)) != self.selection:
            self.selection = chosen
            self.selected.emit()

    def edit(self, text: str, change: Callable[[Design], Design], redraw: bool = True) -> bool:
        """One undoable step. The pose on show becomes the drawn pose first, unless `redraw` is off because the
        change leaves the motion as it is. A change that is refused is announced, and alters nothing."""
        self.commit("Drag")
        before = _Snapshot(self.design, self.moment.travel)
        start = self.moment.redrawn if redraw else self.design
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

    def preview(self, change: Callable[[], Design]) -> bool:
        """Show a stage of a drag, unless it is impossible. `commit` makes all the stages one step."""
        before = self._before or _Snapshot(self.design, self.moment.travel)
        try:
            study = _ready(change())
        except LinkStudioError:
            return False
        self._before = before
        self._become(Moment(study))
        return True

    def commit(self, text: str) -> None:
        before, self._before = self._before, None
        if before and before.design != self.design:
            self._record(text, before)

    def cancel(self) -> None:
        before, self._before = self._before, None
        if before:
            self._show(*before)

    def _record(self, text: str, before: _Snapshot) -> None:
        self.history.push(_Swap(text, self._show, before, _Snapshot(self.design, self.moment.travel)))

    def _show(self, design: Design, travel: float) -> None:
        if design is not self.design:
            self._before = None
            self._become(Moment(Study(design), travel))

    def _become(self, moment: Moment) -> None:
        self.moment = moment
        self.selection = frozenset(part for part in self.selection if has(self.design, part))
        self.changed.emit()


def _ready(design: Design) -> Study:
    """Solve now, so that a design which cannot be is refused before anything shows it."""
    study = Study(design)
    _ = study.mechanism.circuit
    return study
