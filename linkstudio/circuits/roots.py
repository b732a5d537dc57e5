"""Every assembly at given inputs, real or complex, in isotropic coordinates (Almestiri, Murray, Myszka and Wampler).

A turn is a pair T, T̄ with T T̄ = 1, and a slide on it a pair S = s T, S̄ = s T̄ with S T̄ = T S̄. The loops are linear
in either half of the pairs, which leaves bilinear equations.
"""

from __future__ import annotations

import numpy as np

from linkstudio.circuits.bilinear import by_eigenvalues, by_tracking
from linkstudio.circuits.system import CHANGE, INPUT, Group, System
from linkstudio.model.geometry import Complexes, Floats, Value

FREE = "In some assemblies a part can swing while the input is held. Those are not listed."


def roots(system: System, inputs: Floats, changes: Value) -> tuple[Complexes, bool]:
    """The complex states at all of these inputs and changes, and whether every root was an isolated one."""
    states = np.zeros((len(inputs), len(system.periodic)), complex)
    states[:, INPUT], states[:, CHANGE], isolated = inputs, changes, True
    with np.errstate(all="ignore"):
        for group in system.groups:
            if len(states):
                states, sound = _solve(system, group, states)
                isolated &= sound
    return states, isolated


def nearly_real(states: Complexes, within: float) -> Floats:
    return states.real[abs(states.imag).max(1, initial=0) < within]


def _solve(system: System, group: Group, states: Complexes) -> tuple[Complexes, bool]:
    """Slot 0 of z is the homogenising one, and the others are the group's unknowns."""
    own, count = group.unknowns, 2 * group.size
    turns, travels = (np.column_stack([np.zeros(len(m)), m[:, own]]).argmax(1) for m in (system.angles, system.travels))
    slots = np.eye(count + 1)[np.where(travels > 0, travels, turns)]
    carriers = {int(travel): int(turn) for travel, turn in zip(travels, turns, strict=True) if travel}
    lengths = np.where(system.slides & (travels == 0), np.sinh(states[:, :-1] @ system.travels.T), 1)
    angles, closure = states[:, :-1] @ system.angles.T, system.closure(states[:, CHANGE].real)[:, group.loops]
    z_space, w_space = (
        np.linalg.svd((rows * (lengths * np.exp(sign * angles))[:, None]) @ slots)[2][:, group.size :].conj()
        for rows, sign in ((closure, 1j), (closure.conj(), -1j))
    )
    pairs = np.zeros((count, count + 1, count + 1))
    for slot in range(1, count + 1):
        other = carriers.get(slot)
        first, second = ((slot, slot), (0, 0)) if other is None else ((slot, other), (other, slot))
        pairs[slot - 1][first], pairs[slot - 1][second] = 1, -1
    forms = z_space[:, None] @ pairs @ w_space.swapaxes(1, 2)[:, None]
    forms /= np.maximum(np.linalg.norm(forms, axis=(2, 3), keepdims=True), 1e-9)
    u, v, trusted = by_eigenvalues(forms)
    simple = np.ones(u.shape[:2], bool)
    if not trusted.all():
        u[~trusted], v[~trusted], simple[~trusted] = by_tracking(forms[~trusted])
    z, w = u @ z_space, v @ w_space
    scale = abs(z[..., 0] * w[..., 0])
    finite = scale > np.where(simple, 1e-9, 1e-3)
    found, z = states[np.nonzero(finite)[0]], z[finite] / z[finite][:, :1]
    for slot in range(1, count + 1):
        value = np.arcsinh(z[:, slot] / z[:, carriers[slot]]) if slot in carriers else -1j * np.log(z[:, slot])
        found[:, own.start + slot - 1] = value
    return found[np.isfinite(found).all(1) & simple[finite]], bool(simple[finite].all())
