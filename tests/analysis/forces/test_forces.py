"""Forces against free bodies, the balance of power, and closed forms."""

import math
from dataclasses import replace

import numpy as np
import pytest

from linkstudio import DesignError, Drive, Friction, Load, Mass, Slide, Spring, Step, forces, simulate
from linkstudio.model.directions import directions
from linkstudio.model.masses import inertia_of
from linkstudio.model.schema import from_data, to_data
from tests.geared import DESIGNS
from tests.linkages import build, four_bar, path, random_linkage, slider_crank, stephenson, walker

TO_COMPLEX = np.array([1, 1j])
GRAVITY = (0, -9.81)


def loaded(design, seed=0):
    """With a mass and a load on every moving link. The design's units become metres."""
    random = np.random.default_rng(seed)
    masses, loads = {}, {}
    for link, held in design.links.items():
        if link != "ground":
            centre = design.at[held[0]] + design.size * complex(*random.uniform(-0.2, 0.2, 2))
            masses[link] = Mass(random.uniform(1, 3), (centre.real, centre.imag), random.uniform(0, 0.1))
            loads[f"{link} force"] = Load(link, point=held[-1], force=tuple(random.uniform(-30, 30, 2)))
            loads[f"{link} torque"] = Load(link, torque=random.uniform(-5, 5))
    return replace(design, units="m", gravity=GRAVITY, masses=masses, loads=loads)


def centre_of(motion, link):
    """Its place, velocity and acceleration."""
    design = motion.design
    point = design.links[link][0]
    arm = (complex(*design.masses[link].centre) - design.at[point]) * np.exp(1j * np.radians(motion.turn(link)))
    spin, rate = np.radians(motion.angular_velocity(link)), np.radians(motion.angular_acceleration(link))
    quantities = (("position", 1), ("velocity", 1j * spin), ("acceleration", 1j * rate - spin**2))
    return [path(motion, point, quantity) + factor * arm for quantity, factor in quantities]


def power_needed(motion):
    """The rate of the kinetic energy, less the power of weights and loads."""
    design, power = motion.design, 0
    for link, mass in design.masses.items():
        _, velocity, acceleration = centre_of(motion, link)
        power += mass.mass * (velocity.conj() * (acceleration - complex(*GRAVITY))).real
        power += (
            mass.inertia * np.radians(motion.angular_velocity(link)) * np.radians(motion.angular_acceleration(link))
        )
    for load in design.loads.values():
        if load.force:
            power -= motion.velocity(load.point) @ load.force
        else:
            power -= load.torque * np.radians(motion.angular_velocity(load.link))
    return power


def all_power(found):
    return sum(found.power(drive) for drive in range(len(found.design.drives)))


def close(first, second):
    known = np.isfinite(first)
    return known.mean() > 0.8 and abs(first - second)[known].max() < 1e-6 * abs(second[known]).max()


@pytest.mark.parametrize("design", [*map(random_linkage, range(12)), stephenson(), walker(3)])
def test_every_link_is_in_balance_and_so_is_the_power(design):
    design = loaded(design)
    found = forces(design, 23)
    motion = found.motion
    assert close(all_power(found), power_needed(motion))

    for link, mass in design.masses.items():
        centre, _, acceleration = centre_of(motion, link)
        pushes = [
            (path(motion, pin), found.joint(pin, link) @ TO_COMPLEX) for pin in found.pins if pin in design.links[link]
        ]
        load = design.loads[f"{link} force"]
        pushes += [(path(motion, load.point), complex(*load.force)), (centre, mass.mass * complex(*GRAVITY))]
        torque = design.loads[f"{link} torque"].torque
        for number, drive in enumerate(design.drives):
            torque = torque + found.effort(number) * (link == drive.link)
            torque = torque - found.effort(number) * (link == drive.base and not drive.slide)
        for name, slide in design.slides.items():
            sense = (link == slide.link) - (link == slide.guide)
            force, moment = found.slide(name)
            force = force @ TO_COMPLEX
            for number in (number for number, drive in enumerate(design.drives) if drive.slide == name):
                force += found.effort(number) * np.exp(1j * np.radians(slide.angle + motion.turn(slide.guide)))
            pushes.append((path(motion, slide.point), sense * force))
            torque = torque + sense * moment
        moments = [((place - centre).conj() * force).imag for place, force in pushes]
        scale = np.nanmax([abs(force) + 0 * centre.real for _, force in pushes])
        assert np.nanmax(abs(sum(force for _, force in pushes) - mass.mass * acceleration)) < 1e-6 * scale
        inertial = mass.inertia * np.radians(motion.angular_acceleration(link))
        assert np.nanmax(abs(sum(moments) + torque - inertial)) < 1e-6 * scale * design.size


@pytest.mark.parametrize("name", DESIGNS)
def test_the_power_balances_through_gears_slots_and_cams(name):
    found = forces(loaded(DESIGNS[name]), 23)
    known = np.isfinite(all_power(found))
    assert known.mean() > 0.8
    needed = power_needed(found.motion)[known]
    assert all_power(found)[known] == pytest.approx(needed, abs=1e-4 * abs(needed).max())
    assert bool(found.undecided) == ("planetary" in name or "differential" in name)


def three_cranks():
    points = {"O": 0, "A": 1 + 2j, "G": 5, "B": 6 + 2j, "H": 2 - 3j, "C": 3 - 1j, "D": 7 + 6j, "K": 12}
    links = {"ground": "OGHK", "crank": "OA", "second": "GB", "third": "HC", "plate": "ABC", "rod": "BD", "lever": "KD"}
    return loaded(build(points, links))


def test_a_redundant_link_leaves_its_pins_undecided_but_not_the_effort():
    found = forces(three_cranks(), at=[-10, 0, 10])
    assert set(found.undecided) == set("OAGBHC")
    assert np.isnan(found.joint("A", "crank")).all()
    assert np.isfinite(found.joint("D", "rod")).all()
    assert found.power() == pytest.approx(power_needed(found.motion))


def test_forces_are_unbounded_at_dead_and_change_points():
    rocking = loaded(four_bar(60, 50, 55, 90))
    end = simulate(rocking, 1).machines.first.input_range[1]
    found = forces(rocking, at=[end - 1e-2, end - 1e-4, end, end + 1], static=True)
    assert found.unbounded.tolist() == [False, False, True, False]
    assert np.isnan(found.joint("B", "rocker")[2:]).all()
    near, nearer = np.hypot(*found.joint("B", "rocker")[:2].T)
    assert nearer / near == pytest.approx(10, rel=0.1)
    assert forces(loaded(four_bar(30, 90, 30, 90)), at=[-40, 0]).unbounded.tolist() == [True, False]


def test_a_loaded_link_that_nothing_holds_is_named():
    with pytest.raises(DesignError, match=r"Nothing holds .*crank"):
        forces(replace(loaded(four_bar()), drives=()), 5)


def test_a_truss_needs_no_drive():
    design = build({"O": 0, "G": 8, "A": 4 + 3j}, {"ground": "OG", "left": "OA", "right": "GA"}, drives=())
    found = forces(replace(design, loads={"weight": Load("left", point="A", force=(0, -60))}), 1)
    assert found.joint("G", "right")[0] == pytest.approx([-40, 30])


def test_forces_follow_a_program_and_a_table():
    wheel = build({"O": 0, "A": 1}, {"ground": "O", "crank": "OA"})
    brake = Load("crank", torque=-2, table=[(0, 0), (90, 1), (180, 0)], repeats=True)
    drive = Drive("crank", program=[Step(2, 360, "harmonic")])
    design = replace(wheel, drives=[drive], masses={"crank": Mass(1, (0, 0), 0.5)}, loads={"brake": brake})
    times = np.array([0.3, 1.2, 1.9])
    angle = 180 * (1 - np.cos(np.pi * times / 2))
    expected = 0.5 * np.pi**3 / 4 * np.cos(np.pi * times / 2) + 2 * (1 - abs(angle % 180 - 90) / 90)
    assert forces(design, times=times).effort() == pytest.approx(expected)


@pytest.mark.parametrize("speed", [1, -1])
def test_a_block_on_a_slope_takes_the_textbook_force(speed):
    slope, friction = math.radians(20), 0.5
    design = build({"B": 0}, {"ground": "", "block": "B"}, {"way": Slide("B", "block", angle=20)}, drives=())
    design = replace(
        design,
        drives=[Drive(slide="way", speed=speed)],
        gravity=GRAVITY,
        masses={"block": Mass(2, (0, 0))},
        friction={"way": Friction(friction)},
    )
    expected = 2 * 9.81 * (math.sin(slope) + speed * friction * math.cos(slope))
    assert forces(design, at=[0], static=True).effort() == pytest.approx([expected])


def test_friction_takes_the_power_that_it_turns_into_heat():
    friction = {"O": Friction(0.1, 0.3), "A": Friction(0.15, 0.2), "B": Friction(0.1, 0.2)}
    design = loaded(slider_crank())
    design = replace(design, friction=friction | dict.fromkeys(design.slides, Friction(0.2)))
    found = forces(design, 23)
    motion, heat = found.motion, 0
    for pin, each in friction.items():
        first, second = design.holders[pin]
        slip = np.radians(motion.angular_velocity(first) - motion.angular_velocity(second))
        heat += each.coefficient * each.radius * np.hypot(*found.joint(pin, first).T) * abs(slip)
    heat += 0.2 * abs(found.slide(*design.slides)[0][:, 1]) * np.hypot(*motion.velocity("B").T)
    assert found.friction_loss == pytest.approx(heat)
    assert found.power() == pytest.approx(power_needed(motion) + heat)


def test_a_rod_that_pushes_within_the_cone_of_friction_jams():
    """The rod is 60° off the slide, so it jams once the coefficient is over cot 60°."""
    design = build(
        {"O": -4 + 1j * math.sqrt(3) - 1j, "A": -1 + 1j * math.sqrt(3), "B": 0},
        {"ground": "O", "crank": "OA", "rod": "AB", "block": "B"},
        {"way": Slide("B", "block")},
        drives=(),
    )
    design = replace(design, drives=[Drive("crank", speed=-1)], loads={"work": Load("block", point="B", force=(-9, 0))})
    jams = [forces(replace(design, friction={"way": Friction(each)}), at=[0]).jams[0] for each in (0.57, 0.59)]
    assert jams == [False, True]


def test_a_plates_mass_is_that_of_its_shape():
    bar = build({"O": 0, "A": 100}, {"ground": "O", "crank": "OA"})
    found = inertia_of(replace(bar, masses={"crank": Mass(density=2700, thickness=5, width=20)}), "crank")
    x, y = np.meshgrid(np.arange(-9.95, 110, 0.1), np.arange(-9.95, 10, 0.1))
    inside = np.hypot(x - np.clip(x, 0, 100), y) < 10
    cell = 2700e-9 * 5 * 0.01
    assert found == pytest.approx(
        (cell * inside.sum(), 50, cell * ((x - 50) ** 2 + y**2)[inside].sum() / 1e6), rel=2e-3
    )


def test_all_of_it_is_saved_as_version_2():
    springs = {"strut": Spring(("G", "C"), force=9), "coil": Spring(links=("ground", "crank"), stiffness=2)}
    design = replace(loaded(four_bar()), springs=springs, friction={"A": Friction(0.1, 2)})
    data = to_data(design)
    assert (data["version"], from_data(data)) == (2, design)
    assert set(from_data(data | {"version": 1}).extras) == {"gravity", "masses", "loads", "springs", "friction"}


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"masses": {"rocker": Mass(-1, (0, 0))}}, "rocker has a negative mass"),
        ({"masses": {"rocker": Mass(1)}}, 'needs a "mass" and a "centre"'),
        ({"loads": {"bad": Load("rocker", point="A", force=(1, 0))}}, "bad acts at A, which is not on its link"),
        ({"loads": {"bad": Load("rocker")}}, "bad needs either"),
        ({"loads": {"bad": Load("rocker", 1, table=[(5, 1), (0, 1)])}}, "bad needs at least two rows"),
        ({"springs": {"bad": Spring(("A", "A"))}}, "bad has no length"),
        ({"springs": {"bad": Spring(("A", "G"), stiffness=-1)}}, "bad has a negative stiffness"),
        ({"springs": {"bad": Spring(("A", "G"), free_angle=5)}}, "bad mixes"),
        ({"friction": {"C": Friction(0.1, 1)}}, "C is no pin"),
    ],
)
def test_bad_loading_is_named(keys, words):
    with pytest.raises(DesignError, match=words):
        replace(four_bar(), **keys)


def test_a_springs_anchor_does_not_change_a_links_angle():
    lid = build({"O": 0, "S": -9j, "P": 60, "B": 10 - 4j}, {"ground": "OS", "crank": "OPB"})
    assert directions(replace(lid, springs={"strut": Spring(("S", "B"))}))["crank"].angle == 0
