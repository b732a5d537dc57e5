"""What `linkstudio synth` prints and writes for larger linkages and tuned sketches."""

import json
from dataclasses import replace

import pytest

import linkstudio
from linkstudio.cli import main, synth
from linkstudio.model.arrange import merge
from linkstudio.synthesis.result import Solution, Synthesis
from tests.synthesis.test_verdict_larger import function, path, six_bar


def test_the_report_says_what_two_more_links_buy(tmp_path, monkeypatch, capsys):
    def result(links, layout, miss):
        details = {
            "links": links,
            "layout": layout,
            "architecture": "4R",
            "min_transmission_angle": 30.0,
            "size": 993.2,
        }
        return Solution(replace(six_bar(), task=path()), {"max": miss, "rms": miss / 2, "unit": "mm"}, (), details)

    found = Synthesis([result(6, "Stephenson III", 0.5), result(4, "Four-bar", 6.0)])
    monkeypatch.setattr(synth, "synthesise", lambda task: found)
    (tmp_path / "task.json").write_text(json.dumps(path()))
    assert main(["synth", str(tmp_path / "task.json"), "-o", str(tmp_path / "best.linkstudio")]) == 0
    printed = capsys.readouterr().out
    assert "Stephenson III" in printed
    assert "993 mm" in printed
    assert "The best of 6 links is result 1, within 0.5 mm: 12× closer than 4 links." in printed
    assert linkstudio.load(tmp_path / "best.linkstudio").task["links"] == 6


def test_a_tuned_machine_is_the_sketch_of_its_own_task(tmp_path):
    tuned = replace(six_bar(), task=path(point="C", keep=["O"]))
    both, _ = merge(six_bar(), tuned, 500)
    linkstudio.export(both, tmp_path / "both.linkstudio")
    task = linkstudio.load_task(tmp_path / "both.linkstudio")
    points = task["sketch"]["points"]
    assert len(points) == len(tuned.points)
    assert points[task["point"]] == pytest.approx(tuned.points["C"])
    assert points[task["keep"][0]] == pytest.approx([0, 0])


def test_a_sketchs_names_need_the_sketch():
    with pytest.raises(linkstudio.TaskError, match="sketch"):
        linkstudio.synthesise(function(output="lever"))


def test_a_four_bars_output_has_the_same_name_as_a_larger_linkages():
    table = [[0, 0], [30, 20], [60, 45]]
    task = {"task": "function", "links": 6, "method": "precision", "functions": [{"table": table}]}
    best = linkstudio.synthesise(task).solutions[0]
    assert set(best.design.links["output"]) == {"B", "G"}
    assert not best.unmet


def test_a_linkage_with_a_defect_is_not_called_exact(tmp_path, monkeypatch, capsys):
    details = {"links": 4, "layout": "Four-bar", "architecture": "4R", "min_transmission_angle": 30.0}
    found = Synthesis([Solution(six_bar(), {"max": 0.0, "rms": 0.0, "unit": "mm"}, ("circuit",), details)])
    monkeypatch.setattr(synth, "synthesise", lambda task: found)
    (tmp_path / "task.json").write_text(json.dumps(path()))
    main(["synth", str(tmp_path / "task.json")])
    assert "is result 1, which fails the task: circuit defect." in capsys.readouterr().out
