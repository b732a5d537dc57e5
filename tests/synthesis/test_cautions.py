from linkstudio.synthesis.cautions import transmission_cautions


def test_an_angle_that_meets_a_limit_of_30_degrees_is_not_called_poor():
    assert transmission_cautions(29.995) == []
    assert "falls to 29°" in transmission_cautions(29.9)[0]
