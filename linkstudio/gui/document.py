"""The open design: its undo history, the pose on show and the selection. Views subscribe to it."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from linkstudio.analysis.moment import Moment
from linkstudio.analysis.study import PlanarStudy, Study, study_of
from linkstudio.errors import LinkStudioError
from linkstudio.gui.options import OptionStore
from linkstudio.gui.renaming import with_new_names
from linkstudio.gui.typed import TypedValues
from linkstudio.kinematics.pose import check_springs
from linkstudio.kinematics.trains import check_trains
from linkstudio.model.carrying import loss_of_loading
from linkstudio.model.design import GROUND, Design
from linkstudio.model.edits import Part, has, links_of
from linkstudio.model.measures import loss_of_measures
from linkstudio.model.ownership import owners_kept
from linkstudio.model.spherical import AnyDesign

_NO_SKETCH = Design()


class _Snapshot(NamedTuple):
    """A moment without its analyses, which would fill the memory with every step of the history."""

    design: AnyDesign
    focus: str
    travel: float
    others: Mapping[str, float]

    @classmethod
    def of(cls, moment: Moment) -> "_Snapshot":
        return cls(moment.study.subject, moment.study.focus, moment.travel, moment.others)


class _Swap(QUndoCommand):
    """Any step of the history: it swaps two snapshots."""

    def __init__(self, text: str, show: Callable[[_Snapshot], None], before: _Snapshot, after: _Snapshot) -> None:
        super().__init__(text.replace("&", "&&"))
        self._show = show
        self._before = before
        self._after = after

    def redo(self) -> None:
        self._show(self._after)

    def undo(self) -> None:
        self._show(self._before)


class Document(QObject):
    opened = Signal()  # another design took this one's place
    saved = Signal()
    changed = Signal()  # the design, or the machine under study
    moved = Signal()  # only the pose
    drag_ended = Signal()
    selected = Signal()
    refused = Signal(str)  # why an edit was not made, or what it had to give up
    announced = Signal(str)  # news of an edit that went well

    def __init__(self, options: OptionStore) -> None:
        super().__init__()
        self.options = options
        self.history = QUndoStack(self)
        self.moment = Moment(study_of(Design()))
        self.selection: frozenset[Part] = frozenset()
        self.path: Path | None = None
        self.title = "Untitled"
        self.typed = TypedValues()
        self._before_drag: _Snapshot | None = None

    @property
    def study(self) -> Study:
        return self.moment.study

    @property
    def design(self) -> Design:
        """The sketch as it is drawn. A spherical design leaves it empty."""
        design = self.moment.study.subject
        return design if isinstance(design, Design) else _NO_SKETCH

    @property
    def dragging(self) -> bool:
        return self._before_drag is not None

    def open(self, design: AnyDesign, title: str, path: Path | None = None) -> None:
        study = _solved_study(design)
        self._before_drag = None
        self.selection = frozenset()
        self.title = title
        self.path = path
        self.options.set_quietly(replace(self.options.current, frozen=None))
        self.moment = Moment(study)  # its parts are not the last design's under new names
        self._become(self.moment)
        self.history.clear()
        self.typed = TypedValues()
        self.history.setClean()  # clearing an empty history leaves it marked as changed, as a recovered design's is
        self.opened.emit()

    def mark_saved(self, path: Path) -> None:
        self.path = path.absolute()
        self.title = path.stem
        self.history.setClean()
        self.saved.emit()

    def move_to(self, travel: float) -> None:
        """Take the machine under study to a travel. Any others keep time with it."""
        self.show_moment(self.moment.at(travel))

    def show_moment(self, moment: Moment) -> None:
        """Go to another pose of the same study, unless the engine cannot vouch for it, or it could not be edited."""
        try:
            check_springs(moment.pose)
        except LinkStudioError as error:
            self.refused.emit(str(error))
            return
        self.moment = moment
        self.moved.emit()

    def go_home(self) -> None:
        self.show_moment(Moment(self.study))

    def focus(self, link: str) -> None:
        """Have the panels and the play bar follow the machine that a link belongs to."""
        moment = self.moment.focused(link)
        if moment is not self.moment:
            self._become(moment)

    def select(self, parts: Iterable[Part]) -> None:
        chosen = frozenset(parts)
        if chosen == self.selection:
            return
        self.selection = chosen
        links = links_of(self.design, chosen)
        study = self.study
        if links and isinstance(study, PlanarStudy) and links.isdisjoint(study.mechanism.links):
            self.focus(min(links))
        self.selected.emit()

    def edit(self, text: str, change: Callable[[Any], AnyDesign], redraw: bool = True) -> bool:
        """One undoable step. The pose on show becomes the drawn pose first, unless `redraw` is off because the
        change leaves the motion as it is. A change that is refused is announced, and alters nothing."""
        self.commit("Drag")
        before = _Snapshot.of(self.moment)
        try:
            start = self.moment.subject if redraw else self.study.subject
            design = change(start)
            if design == start:
                return True
            _check_trains(start, design)
            study = _solved_study(_with_owners_kept(start, design), before.focus)
            moment = Moment(study) if redraw else Moment(study, before.travel, before.others)
            self._become(moment)
        except LinkStudioError as error:
            self.refused.emit(str(error))
            return False
        self._record(text, before)
        return True

    def preview(self, change: Callable[[], AnyDesign]) -> bool:
        """Show a stage of a drag, unless it is impossible. `commit` makes all the stages one step."""
        before = self._before_drag or _Snapshot.of(self.moment)
        try:
            study = _solved_study(_with_owners_kept(before.design, change()), before.focus)
        except LinkStudioError:
            return False
        self._before_drag = before
        self._become(Moment(study))
        return True

    def commit(self, text: str) -> None:
        before = self._before_drag
        self._before_drag = None
        if before:
            self._record_drag(text, before)
            self.drag_ended.emit()

    def _record_drag(self, text: str, before: _Snapshot) -> None:
        if before.design == self.study.subject:
            return
        try:
            _check_trains(before.design, self.study.subject)
        except LinkStudioError as error:
            self._show(before)
            self.refused.emit(str(error))
        else:
            self._record(text, before)

    def cancel(self) -> None:
        """Take back the drag that is under way, if one is."""
        before = self._before_drag
        self._before_drag = None
        if before:
            self._show(before)
            self.drag_ended.emit()

    def undo(self) -> None:
        if self.dragging:
            self.cancel()
        else:
            self.history.undo()

    def redo(self) -> None:
        self.cancel()
        self.history.redo()

    def _record(self, text: str, before: _Snapshot) -> None:
        self.history.push(_Swap(text, self._show, before, _Snapshot.of(self.moment)))
        if isinstance(before.design, Design):
            losses = (loss_of_measures(before.design, self.design), loss_of_loading(before.design, self.design))
            if any(losses):
                self.refused.emit(" ".join(filter(None, losses)))

    def _show(self, snapshot: _Snapshot) -> None:
        if snapshot.design is not self.study.subject:
            self._before_drag = None
            self._become(Moment(study_of(snapshot.design, snapshot.focus), snapshot.travel, snapshot.others))

    def _become(self, moment: Moment) -> None:
        before = self.design
        self.moment = moment
        self.options.set_quietly(with_new_names(self.options.current, before, self.design))
        self.selection = frozenset(part for part in self.selection if has(self.design, part))
        self.changed.emit()


def _check_trains(before: AnyDesign, after: AnyDesign) -> None:
    if isinstance(before, Design) and isinstance(after, Design):
        check_trains(before, after)


def _with_owners_kept(before: AnyDesign, after: AnyDesign) -> AnyDesign:
    return owners_kept(before, after) if isinstance(before, Design) and isinstance(after, Design) else after


def _solved_study(design: AnyDesign, focus: str = GROUND) -> Study:
    """Solve now, so that a design which cannot be is refused before anything shows it."""
    study = study_of(design, focus)
    _ = study.movement.circuit
    if isinstance(study, PlanarStudy):
        _ = study.machines.findings
    return study
