"""Animations as WebP and WebM: whole, at their true speed, and in containers that hold what they say."""

import io
import struct
from dataclasses import replace

import numpy as np
import pytest
from PIL import Image, ImageSequence

from linkstudio import LinkStudioError, example, export
from linkstudio.analysis.study import study_of
from linkstudio.exports.shots import Loop, video_shots
from linkstudio.model.design import Load
from tests.geared import pair

pytestmark = pytest.mark.usefixtures("qapp")
SEGMENT, INFO, CLUSTER, CUES = 0x18538067, 0x1549A966, 0x1F43B675, 0x1C53BB6B


def elements(data):
    """The name, contents and position of each EBML element."""
    place = 0
    while place < len(data):
        start = place
        width = 9 - data[place].bit_length()
        name = int.from_bytes(data[place : place + width], "big")
        place += width
        width = 9 - data[place].bit_length()
        size = int.from_bytes(data[place : place + width], "big") - (1 << 7 * width)
        place += width + size
        assert place <= len(data)
        yield name, data[place - size : place], start


def child(data, wanted):
    return next(contents for name, contents, _ in elements(data) if name == wanted)


def decoded(key_frame):
    chunk = b"WEBPVP8 " + struct.pack("<I", len(key_frame)) + key_frame + b"\0" * (len(key_frame) % 2)
    return np.array(Image.open(io.BytesIO(b"RIFF" + struct.pack("<I", len(chunk)) + chunk)).convert("L"), float)


def test_webp_and_webm_show_the_same_turn_in_its_true_time(tmp_path):
    design = example("crank-rocker")
    milliseconds = 1000 * 60 / abs(design.drives[0].speed)
    for name in ("a.webp", "a.webm"):
        export(design, tmp_path / name, width=161, steps=40)
    with Image.open(tmp_path / "a.webp") as film:
        shown = [(np.array(each.convert("L"), float), each.info["duration"]) for each in ImageSequence.Iterator(film)]
        assert film.info["loop"] == 0
    assert sum(duration for _, duration in shown) == milliseconds

    segment = child((tmp_path / "a.webm").read_bytes(), SEGMENT)
    assert struct.unpack(">d", child(child(segment, INFO), 0x4489)) == (milliseconds,)
    clusters = {start: contents for name, contents, start in elements(segment) if name == CLUSTER}
    cued = [child(child(point, 0xB7), 0xF1) for _, point, _ in elements(child(segment, CUES))]
    assert [int.from_bytes(each, "big") for each in cued] == list(clusters)
    blocks = [(each, block) for each in clusters.values() for name, block, _ in elements(each) if name == 0xA3]
    assert len(blocks) == 40
    for number, (cluster, block) in enumerate(blocks):
        time = int.from_bytes(child(cluster, 0xE7), "big") + int.from_bytes(block[1:3], "big")
        assert time == pytest.approx(milliseconds * number / 40, abs=1)
        assert np.argmin([abs(decoded(block[4:]) - frame).mean() for frame, _ in shown]) == number


def test_gears_of_many_turns_are_shown_whole():
    loop = Loop(study_of(pair(-19 / 20)))
    shots = video_shots(loop, None)
    assert (shots.share, shots.caption) == (1, "")
    assert shots.seconds == pytest.approx(20 * 60 / abs(loop.study.design.drives[0].speed))
    assert shots.frames / shots.seconds == pytest.approx(30, rel=0.01)


def test_a_machine_too_fast_for_a_screen_is_slowed_and_says_so():
    design = example("crank-rocker")
    fast = replace(design, drives=(replace(design.drives[0], speed=3000),))
    shots = video_shots(Loop(study_of(fast)), None)
    assert shots.caption == "50 times slower than life"
    assert shots.seconds == pytest.approx(50 * 60 / 3000)
    assert shots.frames / shots.seconds <= 50


def test_a_type_that_is_not_offered_names_those_that_are(tmp_path):
    with pytest.raises(LinkStudioError, match=r"no \.mp4.*\.webm"):
        export(example("crank-rocker"), tmp_path / "a.mp4")


def test_a_load_of_two_turns_is_shown_through_both():
    design = example("crank-rocker")
    four_stroke = replace(
        design, loads={"gas": Load("crank", torque=1, table=((0, 0), (90, 1), (180, 0), (720, 0)), repeats=True)}
    )
    loop = Loop(study_of(four_stroke))
    assert video_shots(loop, None).seconds == pytest.approx(2 * 60 / abs(design.drives[0].speed))
    assert (loop.at(0.25).lap, loop.at(0.75).lap) == (0, 1)
    assert loop.at(0.25).travel == pytest.approx(loop.at(0.75).travel)
