"""How many laps of a machine it takes to see the whole of its loads' tables: two, for a four-stroke engine."""

import math
from functools import lru_cache
from typing import NamedTuple

from linkstudio.analysis.study import PlanarStudy
from linkstudio.kinematics.mechanism import Mechanism
from linkstudio.kinematics.movement import MOST_PLOTTED_STEPS
from linkstudio.kinematics.timeline import Timeline
from linkstudio.model.design import Load

_MOST_STEPS = 24 * 360  # of a cycle, so that it still follows a drag: 24 turns of a crank
_IN_STEP = 1e-4  # of a table: a period typed to four or five digits is meant to fit


class Cycle(NamedTuple):
    """`unfinished` are the loads whose tables have neither ended nor come round with the machine after these `laps`."""

    laps: int = 1
    unfinished: tuple[str, ...] = ()


class _Need(NamedTuple):
    """The `laps` in which a table is passed once, which may be a fraction."""

    laps: float
    repeats: bool

    def is_met_by(self, laps: int) -> bool:
        if not self.repeats:
            return laps >= self.laps * (1 - _IN_STEP)
        passes = laps / self.laps
        return passes > 0.5 and abs(passes - round(passes)) < _IN_STEP


@lru_cache(4)
def cycle_of(study: PlanarStudy) -> Cycle:
    """Of the machine under study."""
    machine = study.mechanism
    others = {link for each in study.machines.running if each is not machine for link in each.links} - machine.links
    tabled = {name: load for name, load in study.design.loads.items() if load.table and load.link not in others}
    needs = {name: need for name, load in tabled.items() if (need := _need(study, load))}
    if not needs:
        return Cycle()
    most = max(2, _MOST_STEPS // machine.usual_steps(MOST_PLOTTED_STEPS)) if _comes_round(machine) else 1
    for laps in range(1, most + 1):
        if all(need.is_met_by(laps) for need in needs.values()):
            return Cycle(laps)
    return Cycle(most, tuple(name for name, need in needs.items() if not need.is_met_by(most)))


def _comes_round(machine: Mechanism) -> bool:
    circuit = machine.circuit
    return circuit.moves and (circuit.closed if isinstance(circuit, Timeline) else not machine.is_cut_off)


def _need(study: PlanarStudy, load: Load) -> _Need | None:
    """None if every lap goes over the same part of the table."""
    machine, first = study.mechanism, study.machines.first
    begins, ends = load.table[0][0], load.table[-1][0]
    is_timed = machine.circuit.moves and bool(machine.rate)
    if load.over == "time":
        if not is_timed:
            return _Need(math.inf, repeats=False)
        start, advance = 0.0, machine.duration
    else:
        start = first.input_at(0.0)
        advance = first.input_at(first.circuit.length) - start
        goes_on = _comes_round(first) and abs(advance) > _IN_STEP * (ends - begins)
        if first.steady is not machine.steady:
            if not (is_timed and first.rate and first.circuit.moves):
                return None
            if not goes_on:
                return _Need(first.duration / machine.duration, repeats=True)
            advance *= machine.duration / first.duration
        elif not goes_on:
            return None
    if load.repeats:
        return _Need((ends - begins) / abs(advance), repeats=True)
    return _Need(((ends if advance > 0 else begins) - start) / advance, repeats=False)
