"""Seeded stroke tasks that a random linkage meets, and that linkage's figures by plain geometry."""

from types import SimpleNamespace

import numpy as np

from tests.linkages import polar

TURNS = np.exp(1j * np.linspace(0, 2 * np.pi, 36000, endpoint=False))


def swept(o, a, b, g=None, way=None):
    """A crank-rocker, or a slider-crank whose slide has the direction `way`, swept in hundredths of a degree."""
    crank, coupler = o + (a - o) * TURNS, abs(b - a)
    if g is None:
        local = (crank - b) / way
        pin = b + way * (local.real + np.sign(((b - a) / way).real) * np.sqrt(coupler**2 - local.imag**2))
        output, pressure = ((pin - b) / way).real, np.angle((pin - crank) / way * 1j)
    else:
        along = (coupler**2 - abs(b - g) ** 2) / (2 * abs(g - crank) ** 2) + 0.5
        across = np.sign(((b - a) / (g - a)).imag) * np.sqrt(coupler**2 / abs(g - crank) ** 2 - along**2)
        pin = crank + (g - crank) * (along + 1j * across)
        output, pressure = np.angle((pin - g) / (b - g), deg=True), np.angle((pin - crank) / (pin - g))
    ends = [output.argmin(), output.argmax()]
    share = abs(ends[1] - ends[0]) / len(TURNS)
    everything = np.concatenate([crank, pin, [o if g is None else g]])
    return SimpleNamespace(
        travel=np.ptp(output),
        ratio=max(share, 1 - share) / min(share, 1 - share),
        pins=pin[ends],
        transmission=np.degrees(np.arcsin(abs(np.sin(pressure)).min())),
        size=np.hypot(np.ptp(everything.real), np.ptp(everything.imag)),
        lengths=[abs(a - o), coupler] + ([] if g is None else [abs(b - g), abs(g - o)]),
    )


def _known(random, slides, level):
    """Drawn stretched, with its other dead centre exact too: O, A, the two ends of B, and G or the slide's way."""
    turn = polar(random.uniform(5, 50), 0 if level else random.uniform(0, 360))
    o = complex(*random.uniform(-99, 99, 2))
    while True:
        coupler, rocker, ground = random.uniform(1.6, 5, 3)
        offset = random.uniform(-0.7, 0.7) * (coupler - 1)
        if 1 + 2 * max(coupler, rocker, ground) < 0.93 * (coupler + rocker + ground):
            break
    reach = np.array([coupler + 1, coupler - 1])
    x = np.sqrt(reach**2 - offset**2) if slides else (reach**2 - rocker**2 + ground**2) / (2 * ground)
    ends = x + 1j * (offset if slides else np.sqrt(reach**2 - x**2))
    return o, o + turn * ends[0] / reach[0], o + turn * ends, None if slides else o + turn * ground, turn / abs(turn)


def solvable(seed):
    random = np.random.default_rng(seed)

    def maybe(chance=0.4):
        return random.random() < chance

    def xy(*places):
        return [[place.real, place.imag] for place in places]

    slides, by_positions = maybe(), maybe()
    o, a, ends, g, way = _known(random, slides, level=not by_positions)
    known = swept(o, a, ends[0], g, way)
    cranks = np.angle([ends[0] - o, o - ends[1]], deg=True)
    advance = abs(np.angle((ends[0] - o) / (ends[1] - o), deg=True))
    task = {"task": "stroke"}
    if by_positions:
        task |= {"positions": xy(*ends), "architecture": "RRRP" if slides else "4R"}
    elif slides:
        task["stroke"] = abs(ends[1] - ends[0])
    elif maybe():
        task["angles"] = np.angle(ends - g, deg=True).tolist()
    else:
        task["swing"] = abs(np.angle((ends[1] - g) / (ends[0] - g), deg=True))
    pivots = [o] if slides else [o, g]
    options = {
        "time_ratio": (0.7, (180 + advance) / (180 - advance)),
        "dead_centres": (0.2, cranks.tolist()),
        "fixed_pivots": (0.3, xy(*pivots[: random.integers(1, 3)])),
        "regions": (0.5 * by_positions, [[*xy(each - 4 - 3j)[0], *xy(each + 2 + 5j)[0]] for each in pivots]),
        "rocker_length": (0.3 * (not slides), known.lengths[2 - slides]),
        "min_transmission_angle": (0.5, 0.95 * known.transmission),
        "max_link_ratio": (0.5, 1.05 * max(known.lengths) / min(known.lengths)),
        "link_lengths": (0.4, [0.95 * min(known.lengths), 1.05 * max(known.lengths)]),
        "max_size": (0.4, 1.05 * known.size),
    }
    return task | {key: value for key, (chance, value) in options.items() if maybe(chance)}
