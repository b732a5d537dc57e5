"""Mechanisms for tests, built with plain geometry, and checks that use nothing of the engine's method."""

import cmath
import itertools
import math

import numpy as np

from linkstudio import Design, Drive, Slide


def build(points, links, slides=None, drives=("crank",), **more):
    """Points are complex, a link's points are the letters of a string, and a drive may be just its link's name."""
    return Design(
        {name: (complex(z).real, complex(z).imag) for name, z in points.items()},
        {name: tuple(held) for name, held in links.items()},
        slides or {},
        tuple(Drive(drive) if isinstance(drive, str) else drive for drive in drives),
        **more,
    )


def polar(length, degrees):
    return cmath.rect(length, math.radians(degrees))


def meet(p, q, from_p, from_q, side=1):
    """Two circles' crossing, by the law of cosines."""
    base = abs(q - p)
    cosine = (from_p**2 + base**2 - from_q**2) / (2 * from_p * base)
    if abs(cosine) > 1 + 1e-12:
        raise ValueError("the circles miss")
    return p + from_p * (q - p) / base * cmath.exp(1j * side * math.acos(max(-1, min(1, cosine))))


FOUR_BAR = {"ground": "OG", "crank": "OA", "coupler": "ABC", "rocker": "GB"}


def four_bar(crank=2, coupler=6, rocker=5, ground=7, angle=40, side=1, tracer=0.5 + 0.5j, **more):
    a = polar(crank, angle)
    b = meet(a, ground, coupler, rocker, side)
    points = {"O": 0, "A": a, "B": b, "G": ground, "C": a + (b - a) * tracer}
    return build(points, FOUR_BAR, **{"traces": ("C",), **more})


def any_four_bar(lengths, **more):
    """A four-bar of these lengths, drawn wherever it assembles."""
    for angle in range(37, 397, 3):
        try:
            return four_bar(*lengths, angle=angle, **more)
        except ValueError:
            continue
    raise ValueError("it never assembles")


def slider_crank(crank=3, rod=6, offset=-1, angle=20, **more):
    a = polar(crank, angle)
    b = complex(a.real + math.sqrt(rod**2 - (offset - a.imag) ** 2), offset)
    links = {"ground": "O", "crank": "OA", "rod": "AB", "piston": "B"}
    return build({"O": 0, "A": a, "B": b}, links, {"bore": Slide("B", "piston")}, **more)


def inverted_slider_crank(crank=0.3, slot=233.0):
    links = {"ground": "OG", "crank": "OA", "block": "A", "rocker": "GK"}
    return build({"O": 0, "A": crank, "G": 1, "K": 1 + 1j}, links, {"slot": Slide("A", "block", "rocker", slot)})


def trammel(slant=90):
    points = {"A": 3, "B": polar(4, slant), "C": 4.5 - 2j}
    slides = {"x": Slide("A", "first"), "y": Slide("B", "second", angle=slant)}
    return build(points, {"first": "A", "bar": "ABC", "second": "B"}, slides, [Drive(slide="x", speed=1)])


def scotch_yoke():
    slides = {"slot": Slide("A", "crank", "yoke", 90, True), "way": Slide("Y", "yoke")}
    return build({"O": 0, "A": 1 + 1j, "Y": 4}, {"ground": "O", "crank": "OA", "yoke": "Y"}, slides)


def oldham():
    links = {"ground": "OG", "crank": "O", "disc": "D", "shaft": "GK"}
    slides = {"first": Slide("D", "disc", "crank", 20), "second": Slide("D", "disc", "shaft", 110)}
    return build({"O": 0, "G": 0.5, "D": 0.1 + 0.2j, "K": 0.5 + 2j}, links, slides)


TRIAD = {"ground": "OEF", "crank": "OA", "rod": "AB", "plate": "BCD", "second": "CE", "third": "DF"}
BUTTERFLY = {"ground": "OBD", "bar": "OA", "t1": "AEF", "b1": "BC", "t2": "CEG", "crank": "DHI", "b2": "FH", "b3": "GI"}


def stephenson():
    places = [0, 0.3 + 0.4j, 1.9 + 1.3j, 3.2 + 1.9j, 1.7 + 2.8j, 1.6 + 0.1j, 0.4 + 1.3j]
    return build(dict(zip("OABCDEF", places, strict=True)), TRIAD)


def butterfly():
    places = [
        0,
        0.3 + 0.4j,
        2.1 - 0.3j,
        2.9 + 1.5j,
        1.1 + 0.9j,
        1.6 + 2.6j,
        -0.4 + 2.1j,
        3.1 + 3.2j,
        1.9 + 1.7j,
        0.7 + 2.4j,
    ]
    return build(dict(zip("OABCDEFGHI", places, strict=True)), BUTTERFLY)


def assur():
    """The class IV, order 3 mechanism of Almestiri, Murray, Myszka and Wampler, with its angles reordered."""
    points = {"O": 0, "A": 0.25, "B": 0.8137350407 + 0.4478870437j, "P": -0.87, "E": 0.9398110497 - 0.3654345004j}
    points |= {"Q": 1.5102097622 + 0.3307302134j, "F": 1.2293197115 - 0.2244821753j, "G": 0.8089324095 + 1.0478678223j}
    links = {"ground": "OPQ", "crank": "OA", "coupler": "AB", "rocker": "BG", "block": "P", "slider": "EF"}
    slides = {
        "P4": Slide("P", "block", "rocker", -10.9888638976),
        "P7": Slide("E", "slider", "coupler", -113.3094061433),
    }
    return build(points, links | {"link9": "EQ", "link12": "FG"}, slides)


def scattered(links, seed):
    """A mechanism of pins with its points anywhere."""
    random = np.random.default_rng(seed)
    return build({p: complex(*random.uniform(-1, 1, 2)) for p in sorted({*"".join(links.values())})}, links)


def random_linkage(seed, groups=3):
    """A crank, and on it dyads of all five kinds, slots, triads and a second drive, hung on one another at random."""
    random = np.random.default_rng(seed)
    points, links, slides, drives = {"O": 0j, "A": polar(0.2, random.uniform(0, 360))}, {}, {}, [Drive("crank")]
    links.update(ground=["O"], crank=["O", "A"])

    def point(*holders):
        name = f"P{len(points)}"
        points[name] = complex(*random.uniform(-1, 1, 2))
        for holder in holders:
            links[holder].append(name)
        return name

    def join(letter, new, old):
        if letter == "R":
            point(new, old)
        else:
            angle = float(random.uniform(0, 360))
            slides[f"s{len(slides)}"] = Slide(point(new), new, old, angle, turns=letter == "S")

    def link():
        name = f"L{len(links)}"
        links[name] = []
        return name

    for _ in range(groups):
        older = list(links)
        first, second = older[-1], str(random.choice(older[:-1]))
        kind = random.choice(["RRR", "RRR", "RRP", "RPR", "PRP", "RPP", "slot", "triad", "motor"])
        if kind == "slot":
            join("R", new := link(), first)
            join("S", new, second)
        elif kind == "motor":
            join("R", new := link(), first)
            point(new)
            drives.append(Drive(new, first, speed=float(random.choice([-10, 5, 20]))))
        elif kind == "triad":
            plate = link()
            for old in (first, second, "ground"):
                join("R", new := link(), old)
                join("R", new, plate)
        else:
            one, other = link(), link()
            for letter, new, old in zip(kind, (one, other, other), (first, one, second), strict=True):
                join(letter, new, old)
    return build(points, links, slides, drives)


def walker(legs):
    """Jansen's legs on one crank, six links each."""
    points, links = {"O": 0j}, {"ground": ["O"], "crank": ["O"]}
    for n in range(legs):
        turn = polar(1, 360 * n / legs + 1)
        a, g = polar(15, 40 + 70 * n), -38 - 7.8j
        b, d = meet(g, a, 41.5, 50), meet(g, a, 39.3, 61.9, -1)
        c = meet(g, b, 40.1, 55.8)
        e = meet(c, d, 39.4, 36.7, -1)
        leg = zip("AGBCDEF", (a, g, b, c, d, e, meet(e, d, 65.7, 49, -1)), strict=True)
        points.update({f"{name}{n}": z * turn for name, z in leg})
        links["ground"].append(f"G{n}")
        links["crank"].append(f"A{n}")
        links.update({f"{held}{n}": [f"{p}{n}" for p in held] for held in ("AB", "GBC", "AD", "GD", "CE", "DEF")})
    return build(points, links)


def path(motion, point, quantity="position"):
    return getattr(motion, quantity)(point) @ [1, 1j]


def moved(design, factor=1, shift=0):
    """Scaled and turned by a complex factor, then shifted. It takes only pins and straight slides."""
    assert not design.gears and design.slides == design.straight_slides
    turn = math.degrees(cmath.phase(factor))
    slides = {n: Slide(s.point, s.link, s.guide, s.angle + turn, s.turns) for n, s in design.slides.items()}
    points = {name: z * factor + shift for name, z in design.at.items()}
    return build(points, design.links, slides, design.drives, traces=design.traces)


def worst_stretch(motion):
    """The largest error of any length, of any slide's line or of any slide's angle, as a share of the size."""
    design, worst = motion.design, 0.0
    for held in design.links.values():
        for p, q in itertools.combinations(held, 2):
            worst = max(worst, abs(abs(path(motion, p) - path(motion, q)) - design.distance(p, q)).max())

    def turn(link):
        held = design.links[link]
        drawn = cmath.phase(design.at[held[1]] - design.at[held[0]]) if len(held) > 1 else 0
        return np.exp(1j * (np.radians(motion.angle(link)) - drawn))

    for slide in design.slides.values():
        mark = design.links[slide.guide][:1]
        start, now = (design.at[mark[0]], path(motion, mark[0])) if mark else (0, 0)
        drift = (path(motion, slide.point) - now) / turn(slide.guide) - (design.at[slide.point] - start)
        worst = max(worst, abs((drift / polar(1, slide.angle)).imag).max())
        if not slide.turns:
            worst = max(worst, design.size * abs(turn(slide.link) - turn(slide.guide)).max())
    return worst / design.size


def two_machines(speeds=(10, 10)):
    """A crank-rocker, and beside it a triple rocker, named in small letters."""
    points = dict(four_bar().at) | {name.lower(): z + 20 for name, z in four_bar(6, 5, 7, 10.3).at.items()}
    links = {**FOUR_BAR, "ground": "OGog", "lever": "oa", "tie": "abc", "flap": "gb"}
    drives = [Drive(link, speed=speed) for link, speed in zip(("crank", "lever"), speeds, strict=False)]
    return build(points, links, drives=drives, traces=("C", "c"))
