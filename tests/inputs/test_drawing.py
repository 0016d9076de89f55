"""Every drawn input is legal, and each shape is what its name says."""

import random
from collections import Counter, defaultdict
from itertools import pairwise, product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from random_specs import BOUNDS, PARTS, specs, written_out
from shrink_target import lines_of

from harness.errors import InputError
from harness.guessing.layouts import tokens_by_field
from harness.inputs.drawing.drawer import Drawer
from harness.inputs.drawing.values import BlockValues
from harness.inputs.language.reading import read_spec
from harness.inputs.rules import sequences
from harness.inputs.shapes.blueprint import Blueprint
from harness.inputs.vocabulary import installed_vocabulary
from harness.sources.spec_stages import blueprint_for
from harness.sources.spec_variations import shapes_to_compare


def drawer(text):
    return Drawer(read_spec(text.replace(" / ", "\n").encode()))


def drawings(made, count):
    rng = random.Random(1)
    for number in range(count):
        kind, size = [("tiny", 3), ("values", 8), ("medium", 20), ("large", None)][number % 4]
        yield made.draw(number, blueprint_for(kind, size, number // 4, made.analysis, rng))


@settings(max_examples=60)
@given(specs())
def test_inputs_of_random_specs_are_valid(text):
    made = Drawer(read_spec(text.encode()))
    for drawing in drawings(made, 8):
        assert made.spec.objection(drawing.data) is None, drawing


@pytest.mark.parametrize(("layout", "rules"), PARTS, ids=range(len(PARTS)))
def test_tight_rules_are_met_by_construction(layout, rules):
    text = f"{layout}\nwhere\n{rules.format(low=1, high=99, size=40)}".replace("; ", "\n")
    made = Drawer(read_spec(text.replace('".#"', '".X"').replace("#", "").encode()))
    drawn = list(drawings(made, 40))
    assert not any(made.spec.objection(each.data) for each in drawn)
    # An input that falls back on a plainer shape, or on the very first input, has been rejected.
    assert sum(bool(each.obstacle) for each in drawn) <= 10
    assert len({each.data for each in drawn}) >= 12


def numbers_in(made, data):
    """All the values of each whole number."""
    found = tokens_by_field([made.spec.read(data)])
    return {
        name: set(map(int, found[name])) for name in made.analysis.bounds.numbers if name in found
    }


REACHABLE = [
    part
    for part in PARTS
    # The ends of the other parts' ranges are not all legal, as a total or a residue stands in the way.
    if not any(
        word in part[1]
        for word in ("sum(a#) == 100", "% n#", "% 3", "^2", "decimals", "a# < b#", "sum(k# * 2)")
    )
]


@settings(max_examples=40)
@given(st.sampled_from(REACHABLE), st.sampled_from(BOUNDS[:3]), st.integers(5, 20))
def test_sizes_and_both_ends_of_each_range_are_reached(part, bounds, size):
    layout, rules = written_out(part, 0, bounds, size)
    made = Drawer(read_spec("\n".join([*layout, "where", *rules]).encode()))
    seen, largest = defaultdict(set), 0
    sizes, values = (
        ("largest", "smallest", "tall", "wide"),
        ("largest-values", "smallest-values", "random"),
    )
    alone = [("smallest-values", f"{each}=largest-values") for each in made.spec.places.variables]
    for seed, shapes in enumerate([*product(sizes, values, ("random", "whole-ranges")), *alone]):
        drawing = made.draw(seed, Blueprint(made.spec.vocabulary.shapes_named(shapes)))
        assert made.spec.objection(drawing.data) is None
        largest = max(largest, drawing.measures.size)
        for name, own in numbers_in(made, drawing.data).items():
            seen[name] |= own
    assert largest >= 0.9 * made.analysis.largest_size
    for name, own in seen.items():
        low, high = made.analysis.bounds.spans[name]
        slack = (high - low) // 10 + 1
        assert min(own) <= low + slack and max(own) >= high - slack, name


def test_rules_leave_values_their_variety():
    def lines(spec, size):
        return lines_of(drawer(spec).draw(1, Blueprint(size=size)).data)

    _, a, b = lines(
        "n / a[n] / b[n] / where / 1 <= n <= 10^5 / 0 <= a, b <= 10^9 / sum(a) = sum(b)", 1000
    )
    assert len(set(a)) > 900 < len(set(b))
    (_, x), b = lines("n x / b[n] / where / 1 <= n / 1 <= b < x <= 10^5 / b_i < b_{i+1}", 5)
    assert len(b) == 5 and b[-1] > 100 and x > b[-1]
    _, divisors = lines("n / s[n] / where / 1 <= n <= 999 / 1 <= s <= 10^9 / 2^29 % s = 0", 999)
    assert len(set(divisors)) > 20 and divisors.count(1) < 300
    _, *rows = lines(
        "n / repeat n: /  l r / where / 1 <= n, l <= 10^5 / l <= r <= 10^5 / sum(r - l + 1) <= 10^5",
        9999,
    )
    assert len(rows) == 9999 and len({tuple(each) for each in rows}) > 9000


def test_ranges_in_order_touch_where_they_may():
    made = drawer("n / repeat n: /  l r / where / 2 <= n <= 9 / 0 <= l < r <= 99 / r_i <= l_{i+1}")
    drawn = [lines_of(each.data)[1:] for each in drawings(made, 20)]
    assert {a[1] == b[0] for rows in drawn for a, b in pairwise(rows)} == {True, False}


def test_a_long_list_keeps_a_rule_on_neighbours():
    made = drawer("n / a[n] / where / 1 <= n <= 30000 / 1 <= a <= 10^9 / |a_i - a_{i+1}| <= 2")
    _, values = lines_of(made.draw(1, Blueprint()).data)
    assert len(values) == 30000 and {b - a for a, b in pairwise(values)} == {-2, -1, 0, 1, 2}


ARRAY = "n / a[n] / where / 1 <= n <= 50 / -999 <= a <= 999"
TREE = "n / repeat n - 1: /  u v / where / 1 <= n <= 50 / 1 <= u, v <= n / tree(u, v)"
CASES = "t / repeat t: /  n /  a[n] / where / 1 <= t <= 500 / 1 <= n / sum(n) <= 900 / 0 <= a <= 9"
GRID = 'n m / repeat n: /  s / where / 1 <= n, m / n * m <= 400 / letters(s, ".#") / len(s) == m'
QUERIES = "n q / repeat q: /  one of: /   1 x /   2 l r / where / 2 <= n, q <= 50 / 1 <= x <= n / 1 <= l <= r <= n"
SUMS = "n m q / a[n * m] / b[q] / where / 1 <= n, m <= 200 / n * m <= 400 / 1 <= q <= 30 / 0 <= a, b <= 9"
WORDS = 'n / repeat n: /  s / where / 1 <= n <= 500 / letters(s, "ab") / sum(len(s)) <= 900'
PATTERN = 's / t / where / letters(s, t, "ab") / 1 <= |t| <= |s| <= 60'
POINTERS = "n / a[n] / where / 1 <= a <= n <= 50"
RANGE = "l r / where / 1 <= l <= r <= 10^18"
STACK = "q / repeat q: /  one of: /   1 x /   2 /   3 / where / 1 <= q <= 4 / 1 <= x <= 9"


def degrees(lines):
    return sorted(Counter(end for edge in lines[1:] for end in edge).values())


@pytest.mark.parametrize(
    ("spec", "shape", "holds"),
    [
        (ARRAY, "largest-values", lambda lines: lines[1] == [999] * 50),
        (
            ARRAY,
            "negative+ascending",
            lambda lines: lines[1] == sorted(lines[1]) and lines[1][-1] < 0,
        ),
        (ARRAY, "few-distinct", lambda lines: 1 < len(set(lines[1])) <= 3),
        (ARRAY, "zeros", lambda lines: not any(lines[1])),
        (ARRAY, "smallest", lambda lines: lines[0] == [1]),
        (TREE, "path", lambda lines: degrees(lines) == [1, 1, *[2] * 48]),
        (TREE, "star", lambda lines: degrees(lines)[-1] == 49),
        (TREE, "binary+in-order", lambda lines: all(u == v // 2 for u, v in lines[1:])),
        (CASES, "one-case", lambda lines: lines[:2] == [[1], [900]]),
        (CASES, "many-cases", lambda lines: lines[0] == [500]),
        (CASES, "one-huge-case", lambda lines: lines[0] == [500] and max(map(len, lines)) > 200),
        (GRID, "random", lambda lines: lines[0] == [20, 20]),
        (GRID, "last-large+last-letter", lambda lines: lines == [[1, 400], ["#" * 400]]),
        (SUMS, "tall", lambda lines: lines[0] == [200, 2, 30]),
        (SUMS, "wide", lambda lines: lines[0] == [2, 200, 30]),
        (PATTERN, "half-parts", lambda lines: [len(each[0]) for each in lines] == [60, 30]),
        (WORDS, "wide", lambda lines: lines[0] == [1] and len(lines[1][0]) == 900),
        (POINTERS, "consecutive", lambda lines: lines[1] == [*range(2, 51), 1]),
        (RANGE, "short-ranges", lambda lines: 0 <= lines[0][1] - lines[0][0] <= 3 < lines[0][0]),
        (STACK, "first-then-last", lambda lines: [e[0] for e in lines[1:]] == [1, 1, 3, 3]),
        (QUERIES, "last-kind-only+whole-ranges", lambda lines: lines[1:] == [[2, 1, 50]] * 50),
        (QUERIES, "kinds-in-turn", lambda lines: [e[0] for e in lines[1:]] == [1] * 25 + [2] * 25),
        (
            "s / where / balanced(s) / len(s) <= 7",
            "deep-brackets",
            lambda lines: lines == [["((()))"]],
        ),
    ],
    ids=lambda each: each if isinstance(each, str) and "/" not in each else "",
)
def test_a_shape_is_what_its_name_says(spec, shape, holds):
    assert holds(
        lines_of(
            drawer(spec)
            .draw(1, Blueprint(installed_vocabulary().shapes_named(shape.split("+"))))
            .data
        )
    )


def test_each_named_shape_gives_another_input():
    made = drawer(ARRAY)
    names = shapes_to_compare(made.analysis)
    inputs = {
        made.draw(1, Blueprint(installed_vocabulary().shapes_named([each]))).data for each in names
    }
    assert len(inputs) >= len(names) - 2 >= 20


@pytest.mark.parametrize("total", ["sum(n) <= 9000", "sum(n) == 9000", "sum(n) >= 8000"])
@pytest.mark.parametrize("shape", ["many-cases", "one-huge-case", "full-cases"])
def test_copied_cases_keep_a_total(total, shape):
    rules = f"1 <= t <= 3000 / 1 <= n <= 90 / {total} / 0 <= a <= 9"
    made = drawer(f"t / repeat t: /  n /  a[n] / where / {rules}")
    data = made.draw(1, Blueprint(installed_vocabulary().shapes_named([shape]))).data
    assert data.startswith(b"3000\n") and made.spec.objection(data) is None


@pytest.mark.parametrize(("layout", "rules"), PARTS, ids=range(len(PARTS)))
def test_rules_hold_in_each_of_several_cases(layout, rules):
    body = "".join(f" {line}\n" for line in layout.split("\n"))
    text = f"t\nrepeat t:\n{body}where\n2 <= t <= 4\n{rules.format(low=1, high=99, size=7)}"
    text = text.replace("; ", "\n").replace('".#"', '".X"').replace("#", "")
    made = Drawer(read_spec(text.encode()))
    assert not any(made.spec.objection(each.data) for each in drawings(made, 12))


def test_lists_that_share_no_value_may_differ_in_length():
    rules = "1 <= n, m <= 9 / 0 <= a, b <= 20 / disjoint(a, b) / sorted(b)"
    made = drawer(f"n m / a[n] / b[m] / where / {rules}")
    assert not any(made.spec.objection(each.data) for each in drawings(made, 200))


def test_a_huge_count_is_capped():
    made = drawer("t / repeat t: /  n /  a[n] / where / 1 <= t, n <= 10^12 / 0 <= a <= 1")
    assert made.analysis.bounds.is_capped
    assert all(high <= 4_000_000 for _, high in made.analysis.bounds.spans.values())


@pytest.mark.parametrize(
    ("layout", "rules", "is_capped"),
    [
        ("n /  a[n - 1]", "sum(n) <= 10^6", False),
        ("n /  a[2 * n]", "sum(n) <= 10^6", False),
        ("n /  a[9 * n]", "sum(n) <= 10^6", True),
        ("n /  a[n * n]", "sum(n) <= 10^6", True),
        ("n a /  s", 'sum(n) <= 10^6 / letters(s, "01") / len(s) == n', False),
        ("n a /  s", "sum(n) <= 10^6 / balanced(s) / len(s) == 2 * n", False),
        ("n a /  s", "sum(n) <= 10^6 / balanced(s) / len(s) == 20 * n", True),
        ("n m /  repeat n: /   a[m]", "t == 1 / 1 <= m <= 10^6 / m * n <= 10^6", False),
    ],
)
def test_only_a_spec_that_allows_huge_inputs_is_capped(layout, rules, is_capped):
    bounds = "1 <= t, n <= 10^6 / 0 <= a <= 1"
    made = drawer(f"t / repeat t: /  {layout} / where / {bounds} / {rules}")
    assert made.analysis.bounds.is_capped == is_capped


def test_distinct_values_under_the_numbers_of_their_places_are_mended_in_linear_time(monkeypatch):
    made = drawer("n / a[n] / where / 1 <= n <= 3000 / 1 <= a_i <= 2*i / distinct(a)")
    asked = Counter()
    plain = BlockValues.__missing__
    monkeypatch.setattr(BlockValues, "__missing__", lambda *e: asked.update("x") or plain(*e))
    drawn = made.draw(1, Blueprint({"sizes": "largest"}))
    assert made.spec.objection(drawn.data) is None
    assert 0 < asked["x"] < 3000 and drawn.measures.size >= 300


def test_distinct_strings_for_which_there_is_no_room_are_not_redrawn_to_the_end(monkeypatch):
    made = drawer(
        'n / repeat n: /  s / where / 2 <= n / letters(s, "a-z") / sum(len(s)) <= 900 / distinct(s)'
    )
    rounds = []
    plain = sequences._replace_rows
    monkeypatch.setattr(sequences, "_replace_rows", lambda *e: rounds.append(1) or plain(*e))
    assert made.spec.objection(made.draw(1, Blueprint({"sizes": "largest"})).data) is None
    assert 0 < len(rounds) < sequences.MOST_REDRAWS


def test_edges_that_rise_and_never_come_twice_reach_their_full_number():
    made = drawer(
        "n m / repeat m: /  u v / where / 2 <= n <= 300 / 1 <= m <= 5000 / 1 <= u < v <= n / "
        "no_edge_twice(u, v)"
    )
    assert made.draw(1, Blueprint({"sizes": "largest"})).data.startswith(b"300 5000\n")


@pytest.mark.parametrize(("keeps_proportions", "sizes"), [(True, b"10 100"), (False, b"100 100")])
def test_a_graph_under_a_size_keeps_its_proportions_only_for_timing(keeps_proportions, sizes):
    made = drawer(
        "n m / repeat m: /  u v / where / 2 <= n <= 1000 / 1 <= m <= 10^6 / 1 <= u, v <= n"
    )
    blueprint = Blueprint({"sizes": "largest"}, 100, keeps_proportions=keeps_proportions)
    assert made.draw(1, blueprint).data.split(b"\n")[0] == sizes


def test_a_total_of_totals_of_one_number_is_a_clear_error():
    with pytest.raises(InputError, match="line 4"):
        drawer("x / where / 0 <= x <= 9 / 1 <= sum(sum(sum(x))) <= 5")


def test_a_list_inside_a_repeat_gives_no_counts_to_its_rows():
    with pytest.raises(InputError, match="n is a list, and a count is one number"):
        drawer("repeat 2: /  n[2] a[n] / where / 1 <= n, a <= 3")
