"""The layout of a file's JSON, made to be read and compared line by line."""

import json
from collections.abc import Mapping


def to_text(data: Mapping[str, object]) -> str:
    """JSON with one point, link, slide or drive on each line."""
    entries = [f"{_one_line(key)}: {_item_a_line(value)}" for key, value in data.items()]
    return "{\n  " + ",\n  ".join(entries) + "\n}\n"


def _one_line(value: object) -> str:
    return json.dumps(value, ensure_ascii=False, allow_nan=False)


def _item_a_line(value: object) -> str:
    if isinstance(value, dict) and value:
        entries = [f"{_one_line(key)}: {_one_line(item)}" for key, item in value.items()]
        return "{\n    " + ",\n    ".join(entries) + "\n  }"
    if isinstance(value, list) and value and isinstance(value[0], dict | list):
        return "[\n    " + ",\n    ".join(map(_one_line, value)) + "\n  ]"
    return _one_line(value)
