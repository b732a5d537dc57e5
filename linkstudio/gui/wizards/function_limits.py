"""The function wizard's limits. Those that make no sense for the linkage are greyed, and left out of the task."""

from collections.abc import Callable

from linkstudio.gui.wizards.inputs import Limits, TaskData
from linkstudio.gui.wizards.places import FIXED_PIVOTS
from linkstudio.synthesis.function.architectures import Architecture

_FIRST_TRANSMISSION_ANGLE = 30  # degrees; without a limit, the most accurate linkage may be all but jammed


class FunctionLimits(Limits):
    def __init__(self, changed: Callable[[], object]) -> None:
        super().__init__(changed, FIXED_PIVOTS)
        self._crank_as_chosen: bool | None = None  # while steps overrule it
        self.suggest_angle(_FIRST_TRANSMISSION_ANGLE)

    def offer(self, architecture: Architecture, has_steps: bool) -> None:
        self.offer_crank(architecture, has_steps)
        for entry in (self.shortest, self.longest, self.overall):
            entry.setEnabled(bool(architecture.bars))
        pivots = self.places[FIXED_PIVOTS]
        pivots.setEnabled(architecture.pivots > 0)
        pivots.fields[1].setEnabled(architecture.pivots > 1)
        if not architecture.pivots:
            self.arm(None)

    def offer_crank(self, architecture: Architecture, has_steps: bool) -> None:
        """Steps imply a full turn, so the box is ticked for as long as there are any."""
        is_implied = architecture.has_crank and has_steps
        if is_implied:
            if self._crank_as_chosen is None:
                self._crank_as_chosen = self.crank.isChecked()
            self.crank.setChecked(True)
        elif self._crank_as_chosen is not None:
            self.crank.setChecked(self._crank_as_chosen)
            self._crank_as_chosen = None
        self.crank.setEnabled(architecture.has_crank and not is_implied)

    def offered(self, architecture: Architecture) -> TaskData:
        """As `data`, without what is greyed."""
        data = self.data()
        if not self.crank.isEnabled():
            data["full_crank"] = False
        if not self.overall.isEnabled():
            data.pop("link_lengths", None)
            data.pop("max_size", None)
        data.pop("fixed_pivots", None)
        return data | self.pivots(architecture)

    def pivots(self, architecture: Architecture) -> TaskData:
        rows = self.places[FIXED_PIVOTS].readable_rows[: architecture.pivots]
        return {"fixed_pivots": rows} if rows else {}

    def load(self, task: TaskData) -> None:
        super().load(task)
        self._crank_as_chosen = None
