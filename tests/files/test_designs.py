import json
import os
import pickle
from dataclasses import replace
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import linkstudio
from linkstudio import Constraint, FileError, dumps, load, loads, save
from tests.linkages import four_bar, random_linkage

TEXT = dumps(four_bar())


def changed(**keys):
    return json.dumps(json.loads(TEXT) | keys)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_encodings(tmp_path, encoding):
    (tmp_path / "a").write_bytes(TEXT.replace("rocker", "Schwinge ö").replace("\n", "\r\n").encode(encoding))
    assert load(tmp_path / "a").links["Schwinge ö"] == ("G", "B")


@given(st.integers(0, 10**6))
@settings(max_examples=25, derandomize=True, deadline=None, database=None)
def test_a_round_trip_keeps_every_value(seed):
    design = random_linkage(seed)
    assert loads(dumps(design)) == design == pickle.loads(pickle.dumps(design))


def test_unknown_keys_are_kept():
    assert json.loads(dumps(loads(changed(author={"name": "="}))))["author"] == {"name": "="}


def test_a_version_2_file_opens_whole_and_is_saved_as_it_came():
    path = Path(__file__).parent / "samples" / "version-2.linkstudio"
    design = load(path)
    assert design.constraints == (
        Constraint("equal", ("O", "A", "G", "B")),
        Constraint("line", ("A", "M", "B")),
        Constraint("angle", ("B", "A", "C"), 90),
    )
    assert design.extras == {"author": "Ada", "masses": "to be weighed"}
    assert json.loads(dumps(design)) == json.loads(path.read_text())
    assert pickle.loads(pickle.dumps(design)) == design


@pytest.mark.parametrize("key", ["constraints", "constraint", "Constraints", "masses", "gears", "extras", "author"])
def test_a_users_key_stays_the_users_through_both_versions(key):
    text = changed(**{key: [{"mine": 1}]})
    design = loads(text)
    assert (design.constraints, design.extras) == ((), {key: [{"mine": 1}]})
    locked = replace(design, constraints=[Constraint("equal", "ACBC")])
    assert json.loads(dumps(locked))["version"] == 2
    assert loads(dumps(locked)) == locked
    assert json.loads(dumps(replace(loads(dumps(locked)), constraints=()))) == json.loads(text)
    assert json.loads(text)["version"] == 1


BAD = {
    "empty": "",
    "cut short, at line": TEXT[:150],
    "not a LinkStudio design": "[1]",
    "version 3": changed(version=3),
    "Did you mean 'constraints'": changed(version=2, constraint=[]),
    "Constraint 1, kind": changed(version=2, constraints=[{"kind": "round", "points": []}]),
    "it needs 4": changed(version=2, constraints=[{"kind": "equal", "points": ["O", "A"]}]),
    "point Q, which": changed(version=2, constraints=[{"kind": "line", "points": ["O", "A", "Q"]}]),
    "not on one link": changed(version=2, constraints=[{"kind": "line", "points": ["O", "A", "B"]}]),
    "'points' inside": changed(version=2, extras={"points": 1}),
    "point Z9": TEXT.replace('["G", "B"]', '["G", "Z9"]'),
    "O holds NaN": TEXT.replace("[0.0, 0.0]", "[NaN, 0]"),
    "infinity": TEXT.replace("[0.0, 0.0]", "[1e999, 0]"),
    "Point O item 1: expected a number": TEXT.replace("[0.0, 0.0]", '["0", 0]'),
    "crank has zero length": changed(points=json.loads(TEXT)["points"] | {"A": [0, 0]}),
    "'O' is used twice": TEXT.replace('"G": [', '"O": ['),
    "unknown key 'sped'": TEXT.replace("speed", "sped"),
    "Did you mean 'drives'": TEXT.replace('"drives"', '"drive"'),
    "furlong": changed(units="furlong"),
    "nesting": '{"a":' + "[" * 100_000,
    "limit is 2000": changed(links={f"L{i}": [] for i in range(3000)}),
}


@pytest.mark.parametrize("cause", BAD)
def test_a_bad_file_names_its_cause(tmp_path, cause):
    (tmp_path / "bad.linkstudio").write_text(BAD[cause])
    with pytest.raises(FileError, match=rf"bad\.linkstudio.*{cause}"):
        load(tmp_path / "bad.linkstudio")


def test_a_failed_save_leaves_the_old_file_whole(tmp_path, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    save(four_bar(), path := tmp_path / "a.linkstudio")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(FileError, match="No space"):
        save(linkstudio.Design(), path)
    assert load(path) == four_bar()
    assert list(tmp_path.iterdir()) == [path]
