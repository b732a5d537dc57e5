"""The play bar over a motion that takes many turns to close."""

import pytest

from linkstudio.gui.play_bar import PlayBar
from tests.geared import DESIGNS


def test_the_angle_counts_on_through_the_turns(user):
    user.open(DESIGNS["pair"])
    bar = user.window.findChild(PlayBar)
    user.fill(bar.field, "1000")
    assert user.document.study.movement.input_at(user.document.moment.travel) == pytest.approx(1000)
    assert bar.field.text() == "1000°"
    bar.slider.setValue(bar.slider.value() + 4)
    assert bar.field.text() == "1001°"
