"""A wizard's searches, and the buttons under its results that go on with them.

A four-bar is found again after every edit. A search among larger linkages takes too long for that: it starts only when
the user asks, and what it has found outlasts a stop and a look at the other pages.
"""

from collections.abc import Callable
from dataclasses import replace

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QButtonGroup, QRadioButton, QWidget

from linkstudio.gui.jobs import Job
from linkstudio.gui.widgets import button, label, row
from linkstudio.gui.wizards.inputs import TaskData
from linkstudio.progress import Progress
from linkstudio.synthesis.comparing import is_faulty, until_beaten
from linkstudio.synthesis.limits import FOUR_BAR, MOST_EFFORT
from linkstudio.synthesis.result import Solution, Synthesis
from linkstudio.synthesis.tasks import synthesise

_ABOUT_LINKS = (
    "The most links that a result may have, the ground included.\n"
    "Six or eight come closer, and can dwell, but their search takes up to half a minute."
)
_STOPPED_EMPTY = "The search was stopped before it had found anything."


def is_long(task: TaskData) -> bool:
    return bool(task.get("links", FOUR_BAR) > FOUR_BAR)


def _long_search(task: TaskData, progress: Progress) -> Synthesis:
    """Its final results say how they stack."""
    from linkstudio.synthesis.stacking import with_layers  # which four-bars do without

    return with_layers(synthesise(task, progress), progress)


class LinksChoice(QWidget):
    """Up to 4, 6 or 8 links."""

    def __init__(self, most: int, changed: Callable[[], object]) -> None:
        super().__init__()
        self.most = most
        self.setToolTip(_ABOUT_LINKS)
        self._group = QButtonGroup(self)
        self.buttons = {count: QRadioButton(str(count)) for count in range(FOUR_BAR, most + 1, 2)}
        for count, each in self.buttons.items():
            each.setAccessibleName(f"The most links: {count}")
            each.clicked.connect(lambda: changed())
            self._group.addButton(each, count)
        self.setLayout(row(label("up to"), *self.buttons.values(), None))
        self.choose(FOUR_BAR)

    @property
    def count(self) -> int:
        return self._group.checkedId() if self.isEnabled() else FOUR_BAR

    def choose(self, count: int) -> None:
        self.buttons[max(each for each in self.buttons if each <= max(count, FOUR_BAR))].setChecked(True)

    def data(self) -> TaskData:
        return {"links": self.count} if self.count > FOUR_BAR else {}


class Search(QWidget):
    found = Signal(object, bool)  # a synthesis, and whether it improves on the one before instead of replacing it
    failed = Signal(str)
    more_links_wanted = Signal(int)

    def __init__(self, job: Job) -> None:
        super().__init__()
        self.job = job
        self.first_effort = 1  # of the next new search: a task that is loaded may state one
        self._wanted: TaskData | None = None  # the entries, while the results are on show
        self._long_task: TaskData | None = None  # of the latest long search, without its effort
        self._followed: Solution | None = None  # one of its results, refined for another task by a drag
        self._effort = 1
        self._reached = 0.0  # the share of that effort which is done
        self._kept = Synthesis([])  # what that search has found
        self._last_final = Synthesis([])  # and what it had when it last ended, which searching on must beat
        self._is_finished = False  # whether it ran to its end
        self._is_long = False  # whether it is the job's latest work
        self._has_shown = False  # whether that work has shown anything
        self._offered_links = 0

        self.note = label(wrap=True)
        self.again = button("Search again", self._search_again, "For the task as it is now")
        self.search_on = button("Search on", self._search_on, "Look further. These results stay until they are beaten.")
        self.more_links = button("", lambda: self.more_links_wanted.emit(self._offered_links), _ABOUT_LINKS)
        layout = row(self.note, self.again, self.search_on, self.more_links)
        layout.setStretch(0, 1)
        self.setLayout(layout)
        self.hide()

        job.partial.connect(self._take_partial)
        job.done.connect(self._take_final)
        job.failed.connect(self.failed)
        job.stopped.connect(self._stopped)

    def run(self, work: Callable[[Progress], Synthesis]) -> None:
        """Work that is short enough to be done again after any edit."""
        self._is_long = False
        self._has_shown = False
        self.job.start(work)
        self.hide()

    def solve(self, task: TaskData) -> None:
        """The user has asked for results. Those of the same long task come back, and an unfinished search goes on."""
        self._wanted = task
        self._followed = None
        if not is_long(task):
            self.run(lambda progress: synthesise(task, progress))
            return
        if task != self._long_task:
            self._long_task = task
            self._effort = self.first_effort
            self._reached = 0.0
            self._kept = self._last_final = Synthesis([])
            self._is_finished = False
        self.first_effort = 1
        self._is_long = True
        if not self._is_finished:
            self._start_long()
        self.found.emit(self._kept, False)

    def follow_edit(self, task: TaskData) -> None:
        """The entries were edited while the results are on show."""
        if is_long(task) and self._is_long:
            self._wanted = task
            followed = self._followed_to_wanted
            self.found.emit(Synthesis([followed]) if followed else self._kept, not followed)
        else:
            self.solve(task)

    def keep_followed(self, solution: Solution) -> None:
        """While the entries are its task, it is shown in place of a long search's outdated results."""
        self._followed = solution

    @property
    def shows_followed(self) -> bool:
        return self._is_long and self._followed_to_wanted is not None

    @property
    def _followed_to_wanted(self) -> Solution | None:
        is_current = self._followed and self._followed.design.task == self._wanted != self._long_task
        return self._followed if is_current else None

    def offer(self, links: LinksChoice | None, best: Solution | None, fits_poorly: Callable[[Solution], bool]) -> None:
        """Show what can be done next."""
        is_outdated = self._is_long and self._wanted != self._long_task
        is_idle = not self.job.running and not is_outdated
        can_grow = links is not None and links.isEnabled() and links.count < links.most
        self._offered_links = links.count + 2 if links else 0
        self.more_links.setText(f"Try up to {self._offered_links} links")
        self.more_links.setVisible(is_idle and can_grow)
        self.again.setVisible(is_outdated)
        self.search_on.setVisible(is_idle and self._is_long and self._next_effort is not None)
        if self.shows_followed:
            self.note.setText("This one has followed your change. A search may find better.")
        elif is_outdated:
            self.note.setText("These are for the task as it was before your change.")
        elif self._is_long and not self._is_finished:
            self.note.setText("Stopped: the best so far." if self._kept.solutions else "")
        elif not (is_idle and can_grow and links):
            self.note.clear()
        elif best is None or is_faulty(best):
            self.note.setText(f"Nothing with {links.count} links meets the whole task.")
        else:
            self.note.setText("More links may come much closer." if fits_poorly(best) else "")
        self.setVisible(is_outdated or (is_idle and (can_grow or self._is_long)))

    @property
    def _next_effort(self) -> int | None:
        """A search that was stopped is first taken to its end."""
        effort = 2 * self._effort if self._is_finished else self._effort
        return min(effort, MOST_EFFORT) if self._effort < MOST_EFFORT or not self._is_finished else None

    def _start_long(self) -> None:
        assert self._long_task
        task = self._long_task | ({"effort": self._effort} if self._effort > 1 else {})
        self._is_finished = False
        self._has_shown = True
        self.job.start(lambda progress: _long_search(task, self._going_on(progress)))

    def _going_on(self, progress: Progress) -> Progress:
        """The bar stays where it was while a search passes through the rounds that it had finished."""

        def report(fraction: float, partial: Synthesis | None = None) -> None:
            reached = max(fraction, self._reached)
            progress(reached, partial)  # which raises if the search is cancelled
            self._reached = reached

        return report

    def _search_on(self) -> None:
        effort = self._next_effort or self._effort
        if self._is_finished:
            self._reached = self._effort / effort
        self._effort = effort
        self._start_long()
        self.found.emit(Synthesis(self._kept.solutions), True)

    def _search_again(self) -> None:
        if self._wanted:
            self.solve(self._wanted)

    def _take_partial(self, found: Synthesis) -> None:
        self._show(until_beaten(self._kept, found) if self._is_long else found)

    def _take_final(self, found: Synthesis) -> None:
        if self._is_long:
            self._is_finished = True
            found = self._last_final = replace(found, solutions=until_beaten(self._last_final, found).solutions)
        self._show(found)

    def _show(self, found: Synthesis) -> None:
        if self._is_long:
            self._kept = found
        improves = self._has_shown
        self._has_shown = True
        self.found.emit(found, improves)

    def _stopped(self) -> None:
        if not self._is_long:
            self.failed.emit("The search was stopped. Go back, and Next starts it again.")
        else:
            self.found.emit(self._kept if self._kept.solutions else Synthesis([], _STOPPED_EMPTY), True)
