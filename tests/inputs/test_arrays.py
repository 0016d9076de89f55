"""Long columns are kept in arrays. That gives the very inputs and verdicts that lists give."""

import random
from contextlib import contextmanager
from unittest.mock import patch

import pytest
from hypothesis import given, settings
from random_specs import PARTS, specs, written_out

from harness.inputs.arrays import columns, reading
from harness.inputs.drawing.drawer import Drawer
from harness.inputs.language.reading import read_spec
from harness.inputs.records import Reader
from harness.inputs.shapes.blueprint import Blueprint
from harness.inputs.shapes.built_in import SHAPES

EDGES = "n m / repeat m: /  u v w / where / 2 <= n <= 40 / 1 <= m <= 90 / 1 <= u, v <= n / 0 <= w <= 10^9"
SPECS = {
    "list": "n / a[n] / where / 1 <= n <= 60 / -10^18 <= a <= 10^18",
    "narrow": "n / a[n] / where / 1 <= n <= 60 / 0 <= a <= 10000",
    "beyond 64 bits": "n / a[n] / where / 1 <= n <= 60 / 0 <= a <= 10^19",
    "sorted": "n / a[n] / where / 1 <= n <= 60 / -99 <= a <= 99 / sorted(a) / distinct(a)",
    "permutation": "n / p[n] / where / 1 <= n <= 60 / 1 <= p <= n / permutation(p)",
    "ranges": "n q / repeat q: /  l r / where / 1 <= n, q <= 60 / 1 <= l <= r <= n",
    "tree": "n / repeat n - 1: /  u v / where / 1 <= n <= 60 / 1 <= u, v <= n / tree(u, v)",
    "tree from 0": "n / repeat n - 1: /  u v / where / 1 <= n <= 60 / 0 <= u < v < n / tree(u, v)",
    "connected": f"{EDGES} / u != v / connected(u, v)",
    "simple": f"{EDGES} / simple(u, v) / connected(u, v)",
    "acyclic": f"{EDGES} / acyclic(u, v) / distinct(u, v)",
    "queries": "n q / repeat q: /  one of: /   1 x y /   2 l r /   3 x /   4 / where / 1 <= n, q <= 60 / 1 <= x, y <= n / 1 <= l <= r <= n",
    "cases": "t / repeat t: /  n /  a[n] / where / 1 <= t <= 5 / 1 <= n / sum(n) <= 90 / 1 <= a <= n",
}
SPELLINGS = [b"0", b"1", b"2", b"-1", b"01", b"-0", b"-", b"1-2", b"1 1", b"", b"9" * 19, b"1\n"]


@contextmanager
def arrays_from(items):
    with (
        patch.object(columns, "LEAST_ITEMS", items),
        patch.object(reading, "LEAST_ROWS", items),
        patch.object(reading, "LEAST_BYTES", items),
    ):
        yield


def spec_of(name):
    return read_spec(SPECS[name].replace(" / ", "\n").encode())


def changed(data, rng):
    """The input with one token replaced, by another of its own or by an odd one."""
    lines = [line.split() for line in data.splitlines()]
    line = rng.choice([each for each in lines if each])
    line[rng.randrange(len(line))] = rng.choice(rng.choice([data.split(), data.split(), SPELLINGS]))
    return b"".join(b" ".join(each) + b"\n" for each in lines)


def assert_alike(spec, blueprints):
    drawer, rng = Drawer(spec), random.Random(1)
    inputs = [drawer.draw(seed, each).data for seed, each in enumerate(blueprints)]
    others = [changed(each, rng) for each in inputs for _ in range(3)]
    objections = list(map(spec.objection, inputs + others))
    with arrays_from(3):
        assert [drawer.draw(seed, each).data for seed, each in enumerate(blueprints)] == inputs
        assert list(map(spec.objection, inputs + others)) == objections
    return objections


@pytest.mark.parametrize("name", SPECS)
def test_every_shape_is_drawn_and_checked_alike(name):
    aspects = ("values", "order", "cycles", "ranges")
    if "u v" in SPECS[name]:
        aspects = ("graph", "labels")
    shapes = [each for each in SHAPES if each.aspect in aspects]
    blueprints = [Blueprint({"sizes": "largest", each.aspect: each.name}) for each in shapes]
    objections = assert_alike(spec_of(name), blueprints)
    assert not any(objections[: len(blueprints)]) and any(objections)


def test_queries_are_read_at_once_as_they_are_one_by_one():
    spec, rng = spec_of("queries"), random.Random(1)
    inputs = [Drawer(spec).draw(seed, Blueprint()).data for seed in range(40)]
    others = [changed(each, rng) for each in inputs for _ in range(5)]
    at_once = list(map(spec.read, inputs)), list(map(spec.objection, others))
    with patch.object(Reader, "_queries", return_value=None):
        assert (list(map(spec.read, inputs)), list(map(spec.objection, others))) == at_once
    assert any(at_once[1]) and not all(at_once[1])


@pytest.mark.parametrize("part", PARTS, ids=lambda part: part[1])
def test_no_shape_is_lost_in_any_kind_of_part(part):
    """A shape that fails on an array is replaced by the usual one, and the input is still legal."""
    layout, rules = written_out(part)
    drawer = Drawer(read_spec("\n".join([*layout, "where", *rules]).encode()))
    for shape in (each for each in SHAPES if each.aspect in drawer.analysis.aspects):
        blueprint = Blueprint({"sizes": "largest", shape.aspect: shape.name})
        from_lists = drawer.draw(1, blueprint)
        with arrays_from(3):
            assert drawer.draw(1, blueprint).data == from_lists.data, shape.name


@settings(max_examples=25)
@given(specs())
def test_random_specs_are_drawn_and_checked_alike(text):
    assert_alike(read_spec(text.encode()), [Blueprint(), Blueprint(is_mixed=True)])


@pytest.mark.parametrize("name", ["list", "tree", "connected"])
def test_the_arrays_are_really_used(name):
    spec = spec_of(name)
    with (
        arrays_from(3),
        patch.object(reading.ArrayBlock, "tokens", autospec=True) as tokens,
    ):
        tokens.side_effect = reading.Block.tokens
        assert spec._holds_in_arrays(Drawer(spec).draw(1, Blueprint({"sizes": "largest"})).data)
        assert columns.is_array(columns.uniform(random.Random(1), 1, 9, 3))
    assert {str(call.args[1]) for call in tokens.call_args_list} <= {"n", "m"}
