"""What all tasks share: the limits on a linkage, and how a task's data is checked."""

from collections.abc import Mapping
from itertools import chain
from typing import Annotated, Any, Literal, TypeVar

import msgspec
import numpy as np

from linkstudio.errors import TaskError
from linkstudio.model.geometry import Complexes, Floats
from linkstudio.model.schema import convert

Number = Annotated[float, msgspec.Meta(ge=-1e12, le=1e12)]
Positive = Annotated[float, msgspec.Meta(gt=0, le=1e12)]
NotNegative = Annotated[float, msgspec.Meta(ge=0, le=1e12)]
Box = tuple[Number, Number, Number, Number]  # x0, y0, x1, y1
Boxes = Annotated[tuple[Box, ...], msgspec.Meta(max_length=2)]  # one for both pivots, or one each
Pivots = Annotated[tuple[tuple[Number, Number], ...], msgspec.Meta(max_length=2)]
MOST_ROWS = 100_000
FOUR_BAR = 4  # links
MOST_EFFORT = 100
T = TypeVar("T")


class Record(msgspec.Struct, frozen=True, forbid_unknown_fields=True, kw_only=True):
    """Data from a task file, in which a misspelt key is an error."""


class Task(Record, frozen=True, kw_only=True):
    """`link_lengths` are the least and the greatest that a link may have, and `max_size` bounds the diagonal of the
    box that the mechanism sweeps. A `stackable` one can be built in layers, with no clash during the task.

    `placement` is written by LinkStudio: it says how a design lies against the task that it carries.
    """

    task: str
    name: str = ""
    max_link_ratio: Annotated[float, msgspec.Meta(ge=1, le=1e6)] = 10.0
    min_transmission_angle: Annotated[float, msgspec.Meta(ge=0, lt=90)] = 0.0
    full_crank: bool = False
    seed: Annotated[int, msgspec.Meta(ge=0)] = 0
    placement: dict[str, Any] | None = None
    units: Literal["mm", "cm", "m", "in"] = "mm"
    fixed_pivots: Pivots = ()
    link_lengths: tuple[NotNegative, Positive] | None = None
    max_size: Positive | None = None
    stackable: bool = False

    def __post_init__(self) -> None:
        if self.link_lengths and self.link_lengths[0] > self.link_lengths[1]:
            least, greatest = self.link_lengths
            raise TaskError(f"The least link length, {least:g}, is greater than the greatest, {greatest:g}.")
        if len(set(self.fixed_pivots)) < len(self.fixed_pivots):
            raise TaskError("The two fixed pivots are at the same place. Move or remove one of them.")

    @property
    def full_turn_key(self) -> str | None:
        """The key that asks for an input that turns fully, if any does."""
        return "full_crank" if self.full_crank else None

    @property
    def fixed_boxes(self) -> Boxes:
        """The regions of the fixed pivots."""
        return ()


class MeasureLimit(Record, frozen=True, kw_only=True):
    """A `measure` `of` a part is to stay within bounds. ``"now"`` is its value in the sketch that is to be tuned."""

    measure: str
    of: str = ""
    at_least: Number | Literal["now"] | None = None
    at_most: Number | Literal["now"] | None = None


class GoalTask(Task, frozen=True, kw_only=True):
    """A path, poses or a function. `links` is the most that a result may have, the ground included, and `effort`
    multiplies the work of a search for more than four.

    A tuned sketch has names of its own, so its task gives one: the traced `point`, the link that is the moving `body`,
    or a function's `output`, which is a link or a slide.
    """

    links: int = FOUR_BAR
    effort: Annotated[int, msgspec.Meta(ge=1, le=MOST_EFFORT)] = 1
    point: str | None = None
    body: str | None = None
    output: str | None = None
    # What `tuning.task` describes
    sketch: dict[str, Any] | None = None
    keep: tuple[str, ...] = ()
    reach: NotNegative | None = None
    point_reach: dict[str, NotNegative] | None = None
    slide_reach: dict[str, Annotated[float, msgspec.Meta(ge=0, le=180)]] | None = None
    limits: Annotated[tuple[MeasureLimit, ...], msgspec.Meta(max_length=50)] = ()

    @property
    def is_tuned(self) -> bool:
        """Whether it speaks of the user's own sketch, for which only the limits that it states hold."""
        return any(name is not None for name in (self.sketch, self.point, self.body, self.output))

    def check_links(self, *allowed: int) -> None:
        if self.links in allowed or (self.is_tuned and self.links > 1):
            return
        choices = f"{', '.join(map(str, allowed[:-1]))} or {allowed[-1]}"
        why = " A linkage of pins and slides with one input has an even number." if self.links % 2 else ""
        raise TaskError(f'"links" is {self.links}, but for a {self.task} it may be {choices}.{why}')


class PlacedTask(GoalTask, frozen=True, kw_only=True):
    """A task in the plane. `regions` are boxes for the fixed pivots. `moving_regions` are boxes for the moving ones,
    where they are at the start of the task.

    With `driver`, a linkage whose input only rocks gets a crank and a rod that swing it through the task.
    """

    regions: Boxes = ()
    moving_regions: Boxes = ()
    driver: bool = False

    @property
    def fixed_boxes(self) -> Boxes:
        return self.regions

    def outside(self, first: complex | Complexes, second: complex | Complexes) -> Floats:
        """How far two fixed pivots are from their regions, whichever way round suits them better."""
        return outside(self.regions, first, second)


def outside(boxes: Boxes, first: complex | Complexes, second: complex | Complexes) -> Floats:
    """How far two pivots are from their boxes, whichever way round suits them better."""
    if not boxes:
        return 0.0 * np.abs(np.asarray(first + second))
    one, other = boxes[0], boxes[-1]
    as_given = distance_to_box(first, one) + distance_to_box(second, other)
    swapped = distance_to_box(first, other) + distance_to_box(second, one)
    return np.minimum(as_given, swapped)


def distance_to_box(point: complex | Complexes, box: Box) -> Floats:
    x0, y0, x1, y1 = box
    nearest_x = np.clip(point.real, min(x0, x1), max(x0, x1))
    nearest_y = np.clip(point.imag, min(y0, y1), max(y0, y1))
    return np.hypot(point.real - nearest_x, point.imag - nearest_y)


def checked(data: Mapping[str, Any], kind: type[T]) -> T:
    return convert(plain(data), kind, "The task", TaskError)


def plain(data: Any) -> Any:
    """With tuples and NumPy's types as JSON has them."""
    if type(data) is list and set(map(type, data)) == {list} and set(map(type, chain(*data))) == {float}:
        return data  # a long table would take a second, number by number
    if isinstance(data, Mapping):
        return {key: plain(value) for key, value in data.items()}
    if isinstance(data, np.ndarray | np.generic):
        return data.tolist()
    if isinstance(data, list | tuple):
        return [plain(item) for item in data]
    return data
