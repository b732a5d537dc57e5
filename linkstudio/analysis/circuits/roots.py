"""Every assembly at given inputs, real or complex, in isotropic coordinates (Almestiri, Murray, Myszka and Wampler).

A turn is a pair T, T̄ with T T̄ = 1, and a slide on it a pair S = s T, S̄ = s T̄ with S T̄ = T S̄. Let z hold the first
half of each pair of an Assur group, and w the second. The group's loops are linear in z and their conjugates in w, so
z = u @ z_space and w = v @ w_space. That leaves the pairs' equations, which are bilinear in u and v (`bilinear.py`).

Slot 0 of z and of w is the homogenising one, and the others are the group's unknowns in their order.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from linkstudio.analysis.circuits.bilinear import by_eigenvalues, by_tracking
from linkstudio.analysis.circuits.stacks import null_spaces, product
from linkstudio.analysis.circuits.system import CHANGE, INPUT, Group, System
from linkstudio.model.geometry import Complexes, Floats, Indices
from linkstudio.progress import Progress, quiet, share

SWINGS_FREELY = "In some assemblies a part can swing while the input is held. Those are not listed."

REAL = 1e-7  # an imaginary part below this is rounding, which a double root raises to its square root
_FINITE_IF_SIMPLE = 1e-9  # the product of a root's homogenising slots; below it the root is at infinity
_FINITE_IF_SINGULAR = 1e-3  # the same for a path that stopped short of a singular root
_EMPTY_FORM = 1e-9  # the norm of an equation that is only rounding, and must not be scaled up
_BATCHES = {1: 1024, 2: 256, 3: 32, 4: 2}  # by a group's loops: the states solved between two chances to cancel


class Roots(NamedTuple):
    """Complex states, and whether every root was an isolated one. Those that were not are left out.
    `isolation` is, for each input, the least of any group's: near zero, a part all but swings with the input held."""

    states: Complexes
    isolated: bool
    isolation: Floats


class _GroupRoots(NamedTuple):
    """As `Roots`, with the `isolation` of each state that was given, and which of those each root comes from."""

    states: Complexes
    isolated: bool
    isolation: Floats
    parents: Indices


def all_assemblies(system: System, inputs: Floats, changes: Floats | float, progress: Progress = quiet) -> Roots:
    """At all of these inputs, each with its change of the dimension."""
    states = np.zeros((len(inputs), len(system.periodic)), complex)
    states[:, INPUT] = inputs
    states[:, CHANGE] = changes
    isolated = True
    isolation = np.ones(len(inputs))
    sources = np.arange(len(inputs))  # of each state, among the inputs
    with np.errstate(all="ignore"):
        for number, group in enumerate(system.groups):
            if len(states):
                own_share = share(progress, number / len(system.groups), (number + 1) / len(system.groups))
                solved = _solve_in_batches(system, group, states, own_share)
                states = solved.states
                isolated &= solved.isolated
                np.minimum.at(isolation, sources, solved.isolation)
                sources = sources[solved.parents]
    return Roots(states, isolated, isolation)


def nearly_real(states: Complexes, within: float) -> Floats:
    """The real parts of the states whose imaginary parts are all smaller than this."""
    return states.real[abs(states.imag).max(1, initial=0) < within]


def one_of_each_pair(states: Complexes) -> Complexes:
    """The real states, and one of each conjugate pair."""
    any_direction = np.cos(np.arange(states.shape[1]) ** 2)  # just one of two opposite vectors points along it
    real = abs(states.imag).max(1, initial=0) < REAL
    return states[real | (states.imag @ any_direction > 0)]


def _slots(uses: Floats, group: Group) -> Indices:
    """For each term, the slot of the group's unknown that it uses, or 0 if it uses none."""
    return np.column_stack([np.zeros(len(uses)), uses[:, group.unknowns]]).argmax(1)


def _pair_equations(count: int, carriers: dict[int, int]) -> Floats:
    """For each of so many unknowns, the matrix P of its equation ``z @ P @ w = 0``."""
    pairs = np.zeros((count, count + 1, count + 1))
    for slot, pair in enumerate(pairs, start=1):
        if slot in carriers:
            pair[slot, carriers[slot]] = 1
            pair[carriers[slot], slot] = -1
        else:
            pair[slot, slot] = 1
            pair[0, 0] = -1
    return pairs


def _solve_in_batches(system: System, group: Group, states: Complexes, progress: Progress) -> _GroupRoots:
    size = _BATCHES[group.size]
    batches = {}
    for start in range(0, len(states), size):
        done = start / len(states)
        progress(done)
        batches[start] = _solve_group(system, group, states[start : start + size], share(progress, done, done))
    return _GroupRoots(
        np.vstack([batch.states for batch in batches.values()]),
        all(batch.isolated for batch in batches.values()),
        np.concatenate([batch.isolation for batch in batches.values()]),
        np.concatenate([start + batch.parents for start, batch in batches.items()]),
    )


def _solve_group(system: System, group: Group, states: Complexes, progress: Progress) -> _GroupRoots:
    """Each state, in which the earlier groups are solved, with every root of this group."""
    count = 2 * group.size
    turn_slots = _slots(system.angles, group)
    travel_slots = _slots(system.travels, group)
    term_to_slot = np.eye(count + 1)[np.where(travel_slots > 0, travel_slots, turn_slots)]
    carriers = {int(travel): int(turn) for travel, turn in zip(travel_slots, turn_slots, strict=True) if travel}

    joints = states[:, :CHANGE]
    known_angles = product(joints, system.angles.T)
    known_lengths = np.where(system.slides & (travel_slots == 0), np.sinh(product(joints, system.travels.T)), 1)
    closure = system.closure(states[:, CHANGE].real)[:, group.loops]

    def solutions(loops: Complexes, known_turns: Complexes) -> Complexes:
        linear = product(loops * (known_lengths * known_turns)[:, None], term_to_slot)
        return null_spaces(linear)[0].swapaxes(1, 2)

    z_space = solutions(closure, np.exp(1j * known_angles))
    w_space = solutions(closure.conj(), np.exp(-1j * known_angles))
    forms = z_space[:, None] @ _pair_equations(count, carriers) @ w_space.swapaxes(1, 2)[:, None]
    forms /= np.maximum(np.linalg.norm(forms, axis=(2, 3), keepdims=True), _EMPTY_FORM)

    u, v, trusted, isolation = by_eigenvalues(forms)
    simple = np.ones(u.shape[:2], bool)
    if not trusted.all():
        u[~trusted], v[~trusted], simple[~trusted] = by_tracking(forms[~trusted], progress)
    z = u @ z_space
    w = v @ w_space
    finite = abs(z[..., 0] * w[..., 0]) > np.where(simple, _FINITE_IF_SIMPLE, _FINITE_IF_SINGULAR)

    parents, _ = np.nonzero(finite)
    found = states[parents]
    z = z[finite] / z[finite][:, :1]
    for slot, unknown in enumerate(range(group.unknowns.start, group.unknowns.stop), start=1):
        if slot in carriers:
            found[:, unknown] = np.arcsinh(z[:, slot] / z[:, carriers[slot]])
        else:
            found[:, unknown] = -1j * np.log(z[:, slot])
    listed = np.isfinite(found).all(1) & simple[finite]
    return _GroupRoots(found[listed], bool(simple[finite].all()), isolation, parents[listed])
