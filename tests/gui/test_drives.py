"""The play bar, the drives' sliders and the timeline, by mouse and keys."""

import math
from dataclasses import replace

import numpy as np
import pytest
from PIL import Image, ImageSequence
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QComboBox

import linkstudio
from linkstudio import Drive, Step
from linkstudio.analysis.measures.wording import joint_rows
from linkstudio.gui.timeline.editor import StepEditor
from linkstudio.gui.timeline.steps import Program, Scales
from linkstudio.gui.timeline.table import Column
from linkstudio.model.directions import Reading
from linkstudio.model.edits import Part
from linkstudio.model.geometry import bearing
from linkstudio.model.programs import sense_at
from linkstudio.model.recording import record_pose
from linkstudio.model.units import Unit
from linkstudio.render.theme import LIGHT
from tests.gui.user import drag_pixels
from tests.linkages import build, four_bar, meet, polar, two_machines

RAMS = ("GA", "BC", "DH")  # of the excavator
Key, Modifier = Qt.Key, Qt.KeyboardModifier


def seen(user):
    return user.document.moment.pose.points


def lengths(user):
    return [abs(seen(user)[tip] - seen(user)[base]) for base, tip in RAMS]


def crank_angle(user):
    return bearing(seen(user)["A"] - seen(user)["O"])


def notice(user):
    return user.canvas.notice.text()


def programmed(*steps, **more):
    return replace(four_bar(), drives=(Drive("crank", program=steps, **more),))


def five_bar():
    at = {"O": 0, "G": 4, "A": polar(3, 110), "B": 4 + polar(3, 70)}
    at["T"] = meet(at["A"], at["B"], 5, 5)
    links = {"ground": "OG", "crank": "OA", "left": "AT", "right": "BT", "other": "GB"}
    return replace(build(at, links), drives=(Drive("crank", limits=(-30, 30)), Drive("other")))


def key(widget, which, modifier=Modifier.NoModifier):
    QTest.keyClick(widget, which, modifier)
    QApplication.processEvents()


def type_in(user, table, row, column, text):
    """Click a cell, and type over it."""
    table.scrollTo(index := table.model().index(row, column))
    table.setFocus()
    table.setCurrentIndex(index)
    user.keys(text[0], table)
    user.keys(f"{text[1:]}\n", QApplication.focusWidget())


def slide(slider, *shares):
    """Drag the handle to shares of the slider's length."""
    handle = 14
    pixels = [handle / 2 + share * (slider.width() - handle) for share in (slider.value() / slider.maximum(), *shares)]
    drag_pixels(slider, *(x + 0.5j * slider.height() for x in pixels))


def test_the_play_bar_shows_the_cranks_own_angle_and_takes_one(user):
    user.open(four_bar())
    bar = user.window.play_bar
    assert (bar.caption.text(), bar.field.text()) == ("crank angle", "40°")
    for typed, degrees in (("300", 300), ("1 rad", math.degrees(1)), ("-45 deg", 315), ("750", 30)):
        user.fill(bar.field, typed)
        assert seen(user)["A"] == pytest.approx(polar(2, degrees))
        assert bar.field.text() == f"{round(degrees, 2)}°"
    user.fill(bar.field, "2 in")
    assert "The angle of crank is an angle" in notice(user)
    assert not user.document.history.count()


def test_a_typed_angle_keeps_to_the_branch_on_show_or_is_refused(user):
    user.open(linkstudio.example("triple-rocker"))
    field = user.window.play_bar.field
    for share, side in ((0, 1), (0.4, -1)):
        user.document.move_to(share * user.document.study.movement.circuit.length)
        user.fill(field, "330")
        assert seen(user)["B"] == pytest.approx(meet(polar(55, -30), 100, 60, 60, side))
    user.fill(field, "120")
    assert "cannot reach 120°: it goes from a dead point at -97.1808° to a dead point at 97.1808°" in notice(user)
    assert field.text() == "-30°"


def test_a_cylinder_reads_from_pin_to_pin(user):
    user.open(linkstudio.example("boom"))
    field = user.window.play_bar.field
    user.fill(field, "1.1 m")
    assert abs(seen(user)["A"] - seen(user)["G"]) == pytest.approx(1100)
    user.fill(field, "2 m")
    assert f"to a stop at {abs(550 + 850j) + 280:.6g} mm" in notice(user)


def test_a_drives_speed_and_acceleration_take_units(user):
    user.open(four_bar())
    user.document.select([Part("drive", "0")])
    inspector = user.panel("inspector")
    user.fill(inspector.form.fields["Speed"], "25 rad/s")
    user.fill(inspector.form.fields["Acceleration"], "15 rad/s^2")
    drive = user.design.drives[0]
    assert np.radians([drive.rate, drive.acceleration]) == pytest.approx([25, 15])
    assert [inspector.form.fields[name].text() for name in ("Speed", "Acceleration")] == ["25", "15"]
    for text, rates, shown in (("90°/s", "deg", "15"), ("2 Hz", "rpm", "120"), ("30", "rpm", "30")):
        user.fill(inspector.form.fields["Speed"], text.replace("°", " deg"))
        assert (user.document.options.current.rates, inspector.form.fields["Speed"].text()) == (rates, shown)


@pytest.mark.parametrize("turn", [0.7, 45, 100, 333])
def test_a_recorded_step_peaks_at_the_drives_speed_or_just_under(turn):
    design = record_pose(programmed(Step(1), start=-turn), [0])
    drive = design.drives[0]
    times = np.linspace(1, 1 + drive.program[1].seconds, 2001)
    speeds = np.gradient(linkstudio.simulate(design, times=times).drive_travel(0), times)
    assert 0.9 * drive.rate < speeds.max() <= drive.rate


def test_a_drives_arrow_points_the_way_of_its_move_or_of_the_next():
    drive = Drive("crank", speed=-10, program=(Step(1), Step(1, 40), Step(1), Step(1, 0), Step(1)))
    assert [sense_at(drive, time + 0.5) for time in range(7)] == [1, 1, -1, -1, 1, 1, 1]


def test_no_row_of_the_steps_is_cut(user):
    user.open(programmed(*[Step(1, 10), Step(1, 0)] * 15))
    table = user.panel("drives").editor.table
    for height in (700, 713, 729):
        user.window.resize(1280, height)
        QApplication.processEvents()
        table.scrollToBottom()
        assert table.rowViewportPosition(table.rowAt(0)) == 0


def test_each_slider_moves_its_own_drive_as_far_as_its_stops(user):
    user.open(linkstudio.example("excavator"))
    lift, crowd, _ = user.panel("drives").sliders
    before = lengths(user)
    slide(crowd.slider, 0.8, 1.2)
    assert lengths(user) == pytest.approx([before[0], 3350, before[2]])
    user.fill(lift.field, "2.1 m")
    user.fill(lift.field, "3 m")
    assert "from a stop at 2000 mm to a stop at 2850 mm" in notice(user)
    assert lengths(user) == pytest.approx([2100, 3350, before[2]])
    assert (lift.field.text(), user.document.history.count()) == ("2100", 2)
    user.fill(user.window.play_bar.field, "4 s")  # the program has stayed where it was
    assert lengths(user) == pytest.approx([2200, 2900, 2100])


def test_a_slider_ends_at_the_dead_points(user):
    user.open(linkstudio.example("triple-rocker"))
    (row,) = user.panel("drives").sliders
    slide(row.slider, 0.5, -0.2)
    assert abs(seen(user)["A"] - 100) == pytest.approx(120)
    drag_pixels(row.slider, complex(row.slider.width(), row.slider.height()) / 2)  # a click beside the handle
    assert crank_angle(user) == pytest.approx(0, abs=2)
    assert user.document.history.count() == 2


def test_push_respects_the_stops_of_a_drive_that_is_one_too_many(user):
    design = four_bar()
    user.open(replace(design, drives=(*design.drives, Drive("rocker", limits=(-5, 5)))))
    user.do("push")
    user.drag("A", polar(2, 90), polar(2, 150))
    assert bearing((seen(user)["B"] - 7) / (design.at["B"] - 7)) == pytest.approx(5)


def test_the_tip_of_a_five_bar_sets_both_drives_and_poses_are_recorded(user):
    user.open(five_bar())
    panel = user.panel("drives")
    user.press(panel, "Drag the tip")
    places = [seen(user)["T"], 3 + 6j, 1.5 + 7j]
    user.press(panel, "Record pose")
    for place in places[1:]:
        user.drag("T", place)
        user.do("record_pose")
    times = panel.editor.program.times
    for time, place in zip(times[1:], places, strict=True):
        user.fill(user.window.play_bar.field, str(time))
        assert seen(user)["T"] == pytest.approx(place, abs=0.02)

    panel.editor.choose(2)
    user.drag("T", 2.5 + 6.5j)
    user.press(panel, "Update step")
    assert seen(user)["T"] == pytest.approx(2.5 + 6.5j, abs=0.02)
    user.fill(user.window.play_bar.field, str(times[3]))
    assert seen(user)["T"] == pytest.approx(places[2], abs=0.02)


def test_recording_keeps_the_timelines_in_step(user):
    design = five_bar()
    first, second = design.drives
    user.open(replace(design, drives=(replace(first, program=(Step(3, 10),)), replace(second, program=(Step(1),)))))
    panel = user.panel("drives")
    user.fill(panel.sliders[1].field, "80")
    user.press(panel, "Record pose")
    assert len({sum(step.seconds for step in drive.program) for drive in user.design.drives}) == 1
    assert "A dwell was added to other" in user.window.statusBar().currentMessage()


def test_only_the_machine_on_show_is_recorded(user):
    user.open(two_machines())
    panel = user.panel("drives")
    panel.tabs.setCurrentIndex(1)
    user.press(panel, "Record pose")
    assert [len(drive.program) for drive in user.design.drives] == [0, 1]


def test_a_program_is_typed_reordered_and_undone_by_keys(user):
    user.open(start := four_bar())
    table = user.panel("drives").editor.table
    table.setFocus()
    key(table, Key.Key_Insert)
    type_in(user, table, 1, Column.TO, "130")
    assert crank_angle(user) == pytest.approx(130)
    key(table, Key.Key_Insert, Modifier.ShiftModifier)
    type_in(user, table, 2, Column.TIME, "500 ms")
    key(table, Key.Key_Up, Modifier.AltModifier)
    table.setCurrentIndex(table.model().index(2, Column.LAW))
    key(table, Key.Key_Return)
    laws = table.findChild(QComboBox)
    user.wait(laws.view().isVisible, 5)
    key(laws.view(), Key.Key_Up)
    key(laws.view(), Key.Key_Return)
    assert user.design.drives[0].program == (Step(0.5), Step(1, pytest.approx(90), "harmonic"))
    user.fill(user.window.play_bar.field, "0.75")
    assert crank_angle(user) == pytest.approx(40 + 45 * (1 - math.cos(math.pi / 4)))
    key(table, Key.Key_Delete)
    assert user.design.drives[0].program == (Step(0.5),)
    assert user.document.history.count() == 7
    for _ in range(7):
        user.do("undo")
    assert user.design == start


@pytest.mark.parametrize(
    ("column", "text", "words"),
    [
        (Column.TIME, "-1", "The time of step 2 must be more than 0, not -1."),
        (Column.TIME, "soon", "The time of step 2 must be a number"),
        (Column.TO, "3 mm", "The angle of step 2 is an angle"),
    ],
)
def test_a_bad_entry_is_named_and_changes_nothing(user, column, text, words):
    user.open(design := programmed(Step(1, 90), Step(1, 0)))
    type_in(user, user.panel("drives").editor.table, 2, column, text)
    assert words in notice(user)
    assert user.design == design


def test_a_steps_end_is_dragged_in_one_undo_step_and_the_plot_scrubs(user):
    user.open(design := programmed(Step(1, 90), Step(1, 0)))
    plot = user.panel("drives").editor.plot
    start, middle, end = map(plot.handle, range(3))
    drag_pixels(plot, middle, middle + 10, (middle + end) / 2)
    first, second = user.design.drives[0].program
    assert (first.seconds, first.to, second) == (pytest.approx(1.5, abs=0.02), pytest.approx(45, abs=3), Step(1, 0))
    user.do("undo")
    assert user.design == design
    drag_pixels(plot, complex((start + middle).real / 2, plot.height() - 30))
    assert (crank_angle(user), plot.time) == pytest.approx((85, 0.5))
    user.window.playback.advance(0.25)
    assert plot.time == pytest.approx(0.75)


def test_the_timeline_marks_where_a_program_meets_a_stop(user):
    user.open(programmed(Step(1), Step(2, 80), limits=(-10, 20)))
    assert user.panel("drives").editor.plot.trouble == (pytest.approx(1.5), "stop of crank")
    user.fill(user.window.play_bar.field, "2")
    assert "1.5 s" in notice(user)


def test_the_editor_takes_degrees_for_seconds(qtbot):
    editor = StepEditor()
    qtbot.addWidget(editor)
    scales = Scales(Reading("lift", 0.0), Unit("mm"), time_name="Cam angle", time_unit=Unit("°"), usual_time=90)
    editor.changed.connect(lambda change: editor.show_program(change.program, scales, LIGHT))
    editor.show_program(Program(), scales, LIGHT)
    editor.add_move.trigger()
    editor.add_dwell.trigger()
    editor.model.setData(editor.model.index(1, Column.TO), "1 in")
    editor.model.setData(editor.model.index(2, Column.TIME), "0.5 rev")
    assert editor.program.steps == (Step(90, 25.4, "cycloidal"), Step(180))
    assert not editor.grab().isNull()


def test_an_excavator_is_taught_to_dig_and_dump_and_filmed(user, tmp_path):
    user.open(linkstudio.example("excavator"))
    panel = user.panel("drives")
    user.press(panel, "Remove all steps")
    assert not any(drive.program for drive in user.design.drives)
    home = seen(user)["T"]
    user.press(panel, "Record pose")
    user.press(panel, "Drag the tip")
    poses = []
    for tip, curl in ((6500 - 1000j, None), (4200 - 800j, "2550"), (5000 + 3500j, None), (None, "1650")):
        if tip:
            user.drag("T", tip)
            assert seen(user)["T"] == pytest.approx(tip, abs=30)
        if curl:
            user.fill(panel.sliders[2].field, curl)
        poses.append(seen(user)["T"])
        user.press(panel, "Record pose")
    user.press(panel, "Return")
    type_in(user, panel.editor.table, 2, Column.TIME, "3")

    times = panel.editor.program.times
    assert times[2] - times[1] == pytest.approx(3)
    for time, tip in zip(times[2:], [*poses, home], strict=True):
        user.fill(user.window.play_bar.field, repr(time))
        assert seen(user)["T"] == pytest.approx(tip, abs=1e-3)
    assert not user.document.study.machines.findings

    user.do("export")
    dialog = user.window.dialogs.export
    user.pick(dialog.form.file_type, ".gif")
    user.keys("160", dialog.form.width)
    dialog.export_to(tmp_path / "dig.gif")
    user.wait(lambda: not dialog.isVisible())
    with Image.open(tmp_path / "dig.gif") as film:
        milliseconds = sum(frame.info["duration"] for frame in ImageSequence.Iterator(film))
    assert milliseconds / 1000 == pytest.approx(times[-1], rel=0.05)


def test_the_slow_panels_wait_for_the_end_of_a_sliders_drag(user):
    user.open(five_bar())
    mobility, slider = user.panel("mobility"), user.panel("drives").sliders[0].slider
    before = mobility.table.rows
    slider.setSliderDown(True)
    slider.setValue(slider.value() + 20)
    assert user.document.dragging
    assert mobility.table.rows is before
    slider.setSliderDown(False)
    assert mobility.table.rows == joint_rows(user.document.study) != before
