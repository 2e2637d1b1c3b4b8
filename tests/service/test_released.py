"""Programs that were written against a release keep working."""

import json

import pytest

import massey
import released
from harness import BUILD, ROOT


def changes(old, new, where=""):
    """Keys and warnings may be added. Nothing may go or change."""
    if isinstance(old, dict) and isinstance(new, dict):
        for key in old:
            yield from changes(old[key], new[key], f"{where}/{key}") if key in new else [f"{where}/{key} is gone"]
    elif where.endswith("/warnings"):
        yield from (f"{where} lacks {warning}" for warning in old if warning not in new)
    elif isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        for i, pair in enumerate(zip(old, new)):
            yield from changes(*pair, f"{where}/{i}")
    elif old != new or type(old) is not type(new):
        yield f"{where} was {old!r} and is {new!r}"


@pytest.mark.parametrize("path", sorted(ROOT.glob("tests/fixtures/released-*.json")), ids=lambda p: p.stem)
def test_nothing_released_has_changed(path):
    now = json.loads(json.dumps(released.record(BUILD, massey)))
    assert list(changes(json.loads(path.read_text()), now)) == []


@pytest.mark.parametrize("new", [{}, {"a": ["1"]}, {"a": [True]}, {"a": [1, 2]}, {"a": None}])
def test_a_change_is_noticed(new):
    assert list(changes({"a": [1]}, new)) and not list(changes({"a": [1]}, {"a": [1], "b": 2}))
