"""Task files, and the presets that come with LinkStudio."""

import inspect
import warnings
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from linkstudio.bundled import RESOURCES
from linkstudio.errors import FileError, LinkStudioWarning, listing
from linkstudio.files.reading import PathLike, decode, naming, parse_json, read_bytes
from linkstudio.files.tables import Kind, Table, read_table
from linkstudio.model.design import MILLIMETRES
from linkstudio.model.schema import FORMAT, from_data, to_data
from linkstudio.model.spherical import planar
from linkstudio.model.tasks import tasks_of
from linkstudio.synthesis.carried import is_tuning

_CHOICES = list(inspect.signature(read_table).parameters)[2:]  # those after the path and the kind


class TaskReading(NamedTuple):
    task: dict[str, Any]
    notes: list[str]  # what was skipped in its tables


def load_task(path: PathLike) -> dict[str, Any]:
    """A task's data, from a task file or from a design that carries one.

    Where the file gives a file's name for a ``table``, ``poses`` or ``points``, that table is read in its place.
    So is an object with a ``file`` and the choices of `read_table`. What was skipped is named in a `LinkStudioWarning`.
    """
    reading = read_task(path)
    for note in reading.notes:
        warnings.warn(note, LinkStudioWarning, stacklevel=2)
    return reading.task


def _carried_task(data: dict[str, Any]) -> object:
    """A design file's task, or else that of its last machine. A tuned machine is the sketch of its own task."""
    task = data.get("task")
    if not task and data.get("version") != 1 and data.get("machine_tasks"):
        task = planar(from_data(data), "A machine's task").machine_tasks[-1].task
    if isinstance(task, dict) and is_tuning(task) and "sketch" not in task:
        alone = tasks_of(planar(from_data(data), "Tuning"))[-1].alone
        return task | {"sketch": to_data(replace(alone, task=None))}
    return task


def read_task(path: PathLike) -> TaskReading:
    notes: list[str] = []
    with naming(path):
        data = parse_json(decode(read_bytes(path)))
        if isinstance(data, dict) and data.get("format") == FORMAT:
            data = _carried_task(data)
        if not isinstance(data, dict):
            raise FileError("It holds no task.")
        decimal = data.pop("decimal", None)
        if decimal not in (None, ".", ","):
            raise FileError('"decimal" must be "." or ",".')

        def table(entry: str | dict[str, Any], kind: Kind) -> Table:
            name, choices = _file_and_choices(entry)
            choices.setdefault("decimal", decimal)
            found = read_table(Path(path).parent / name, kind, **choices)
            notes.extend(f"{Path(name).name}: {note}" for note in found.notes)
            return found

        functions = data.get("functions")
        if isinstance(functions, list):
            for function in functions:
                if isinstance(function, dict) and isinstance(function.get("table"), str | dict):
                    function["table"] = table(function["table"], "pairs").rows
        kinds: tuple[Kind, ...] = ("poses", "points")
        for kind in kinds:
            if isinstance(data.get(kind), str | dict):
                found = table(data[kind], kind)
                if found.closed:
                    data = {"closed": True, **data}  # unless the task says otherwise
                data |= task_rows(found, kind, data.get("units"))
        return TaskReading(data, notes)


def _file_and_choices(entry: str | dict[str, Any]) -> tuple[str, dict[str, Any]]:
    choices: dict[str, Any] = {"file": entry} if isinstance(entry, str) else dict(entry)
    name = choices.pop("file", None)
    if not isinstance(name, str):
        raise FileError('An object that stands for a table needs the name of its "file".')
    if unknown := [repr(key) for key in choices if key not in _CHOICES]:
        raise FileError(f"A table has no choice {listing(unknown)}. It has {listing(_CHOICES, len(_CHOICES))}.")
    return name.replace("\x00", ""), choices


def task_rows(table: Table, kind: Kind, units: object = None) -> dict[str, Any]:
    """The keys of a task that a table of poses or points gives, in `units` if both name theirs."""
    factor = 1.0
    if table.units and isinstance(units, str) and units in MILLIMETRES:
        factor = MILLIMETRES[table.units] / MILLIMETRES[units]
    rows = []
    for x, y, *others in table.rows:
        angle = others[:1] if kind == "poses" else []
        rows.append([x * factor, y * factor, *angle])
    keys: dict[str, Any] = {kind: rows}
    if "timing" in table.columns:
        keys["timing"] = [row[2] for row in table.rows]
    if table.units and units is None:
        keys["units"] = table.units
    return keys


def presets(kind: str) -> list[dict[str, Any]]:
    return [load_task(path) for path in sorted((RESOURCES / "tasks").glob(f"{kind}-*.json"))]
