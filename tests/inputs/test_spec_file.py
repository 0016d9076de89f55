"""What input.spec means, and what it says of mistakes in itself and in an input."""

import re

import pytest
from hypothesis import find, given, settings
from shrink_target import text
from support import ROOT

from harness.errors import InputError
from harness.inputs.drawing.drawer import Drawer
from harness.inputs.language.reading import read_spec
from harness.inputs.shapes.blueprint import Blueprint
from harness.inputs.vocabulary import installed_vocabulary
from harness.plugins.drawing import random_source
from harness.plugins.registry import Registry
from harness.problems.mammoths.case import write_cases
from harness.problems.mammoths.validator import violation
from harness.testing import inputs


def spec(lines):
    return read_spec(lines.replace(" / ", "\n").encode())


ARRAY = "n / a[n] / where / 1 <= n <= 9 / 0 <= a <= 9 / "
EDGES = "n m / repeat m: /  u v / where / 1 <= n, m <= 9 / 1 <= u, v <= n / "
LISTS = "n m / a[n] / b[m] / where / 1 <= n, m <= 9 / 0 <= a, b <= 20 / "
MATRIX = "n / repeat n: /  d[n] / where / 1 <= n <= 70 / 0 <= d <= 99 / "
NEIGHBOURS = "n / repeat n: /  k a[k] / where / 1 <= n <= 9 / 0 <= k < n / 1 <= a <= n / "
QUERIES = "q / repeat q: /  one of: /   1 x /   2 y / where / 1 <= q, x, y <= 30 / "
MAZE = 'n / repeat n: /  s / where / 1 <= n <= 9 / letters(s, ".XS") / len(s) == n / '
LINES = "repeat: /  a[] / where / 1 <= rows(a) <= 6 / 1 <= count(a) <= 6 / 0 <= a <= 9 / "
STACK = (
    'q / repeat q: /  one of kind: /   "push" x /   "pop" /   "top" / where / 1 <= q, x <= 30 / '
)
STRING = "s / where / 1 <= len(s) <= 9 / "
STOCK = "n q / a[n] / repeat q: /  one of: /   1 x /   2 y / where / 1 <= n, q, a, x, y <= 30 / "
POINTS = "n / x[n] / where / 1 <= n <= 9 / decimals(x, 2) / 0 <= x <= 9 / "
CASES = "t / repeat t: /  n k /  a[n] / where / 1 <= t, n, k, a <= 9 / "
TRIANGLE = "n / repeat i = 1..n - 1: /  d[i + 1..n] / where / 2 <= n <= 9 / 0 <= d <= 9 / "
SHARED = "q / repeat q: /  one of k: /   1 l r /   2 l / where / 1 <= q <= 30 / "
RULES = [
    (ARRAY + "sorted(a)", "3 / 1 1 2", "2 / 2 1"),
    (ARRAY + "distinct(a)", "2 / 2 1", "2 / 1 1"),
    (ARRAY + "permutation(a)", "2 / 1 0", "2 / 1 2"),
    (ARRAY + "sum(a) == 4", "2 / 1 3", "2 / 1 2"),
    (ARRAY + "a <= index(a)", "2 / 1 2", "2 / 2 2"),
    (ARRAY + "a % 2 != n / 2", "2 / 0 2", "2 / 0 1"),
    (EDGES + "tree(u, v)", "3 2 / 1 2 / 3 1", "3 2 / 1 2 / 2 1"),
    (EDGES + "connected(u, v)", "2 2 / 1 1 / 2 1", "3 1 / 1 2"),
    (EDGES + "simple(u, v)", "3 1 / 1 2", "2 2 / 1 2 / 2 1"),
    (EDGES + "acyclic(u, v)", "2 2 / 1 2 / 1 2", "2 2 / 1 2 / 2 1"),
    (STRING + 'letters(s, "a-c-")', "a-c", "abd"),
    (STRING + "balanced(s)", "(())", "())("),
    (STRING + 'among(s, "up", "down")', "up", "left"),
    (LISTS + "disjoint(a, b)", "2 1 / 1 1 / 2", "2 1 / 1 2 / 2"),
    (MATRIX + "symmetric(d)", "2 / 1 2 / 2 3", "2 / 1 2 / 3 3"),
    (MATRIX + "metric(d)", "3 / 0 1 2 / 1 0 1 / 2 1 0", "3 / 0 1 3 / 1 0 1 / 3 1 0"),
    (NEIGHBOURS + "mirrored(a)", "3 / 1 2 / 1 1 / 0", "2 / 1 2 / 0"),
    (QUERIES + "present(y, x)", "3 / 1 7 / 2 7 / 2 7", "2 / 1 7 / 2 1"),
    (QUERIES + "removes(y, x)", "2 / 1 7 / 2 7", "3 / 1 7 / 2 7 / 2 7"),
    (QUERIES + "earlier(y, x)", "3 / 1 7 / 2 1 / 2 1", "3 / 1 7 / 2 1 / 2 2"),
    (QUERIES + "cancels(y, x)", "2 / 1 7 / 2 1", "3 / 1 7 / 2 1 / 2 1"),
    ('s / where / anagram(s, "a-d")', "dbca", "dbcb"),
    ('n / t[n] / where / 1 <= n <= 9 / parts(t, "00:00", "23:59")', "1 / 08:40", "1 / 08:60"),
    ("x / where / 0 <= x <= 1 / decimals(x, 2)", "0.25", "0.125"),
    ("x / where / -1 <= x <= 1 / decimals(x, 2, 2)", "-0.00", "0.5"),
    ('s / where / 1 <= len(s) <= 9 / letters(s, 34, 128, "-", 255, "a")', '"aé"', "b"),
    (STRING + 'balanced(s, "()[]")', "[()]()", "[(])"),
    (ARRAY + "prime(a)", "2 / 2 7", "2 / 2 9"),
    (ARRAY + "prime(n)", "2 / 4 4", "1 / 2"),
    (ARRAY + "power_of_two(a)", "2 / 1 8", "2 / 2 0"),
    (ARRAY + "descending(a)", "3 / 2 2 1", "2 / 1 2"),
    (ARRAY + "palindrome(a)", "3 / 1 2 1", "2 / 1 2"),
    (ARRAY + "no_equal_neighbours(a)", "3 / 1 2 1", "3 / 2 1 1"),
    (ARRAY + "in_pairs(a)", "4 / 1 2 2 1", "2 / 1 2"),
    (ARRAY + "in_pairs(a, 1)", "3 / 1 2 1", "2 / 1 1"),
    (ARRAY + "majority(a)", "3 / 1 2 1", "2 / 1 2"),
    (ARRAY + "starts_with(a, 1, 2)", "2 / 2 0", "2 / 0 2"),
    (ARRAY + "ends_with(a, 0)", "2 / 2 0", "2 / 0 2"),
    (ARRAY + "times(a, 0, 1)", "2 / 2 0", "2 / 0 0"),
    (ARRAY + "contains(a, n)", "2 / 2 0", "2 / 1 3"),
    (ARRAY + "pair_sum(a, 8)", "3 / 4 0 4", "2 / 4 0"),
    (ARRAY + "pair_gap(a, 8)", "2 / 9 1", "2 / 9 0"),
    (ARRAY + "parents(a, 2)", "3 / 3 1 2", "3 / 3 2 1"),
    (EDGES + "forest(u, v)", "4 2 / 1 2 / 3 4", "3 2 / 1 2 / 2 1"),
    (EDGES + "no_edge_twice(u, v)", "2 2 / 1 1 / 1 2", "2 2 / 1 2 / 2 1"),
    (EDGES + "no_overlap(u, v)", "4 2 / 2 4 / 1 2", "4 2 / 2 4 / 1 3"),
    (EDGES + "connected(u, v, n)", "2 1 / 2 1", "3 1 / 1 2"),
    (MATRIX + "no_shortcut(d)", "2 / 0 1 / 9 0", "3 / 0 1 3 / 1 0 1 / 1 1 0"),
    (MATRIX + "sorted_columns(d)", "2 / 2 1 / 2 3", "2 / 1 2 / 0 3"),
    (MATRIX + "diagonal(d, 7)", "2 / 7 1 / 7 7", "2 / 7 1 / 7 1"),
    (MATRIX + "once_a_row(d, 7)", "2 / 7 1 / 7 1", "2 / 7 1 / 7 7"),
    (MATRIX + "distinct_rows(d)", "2 / 7 1 / 1 7", "2 / 7 1 / 7 1"),
    (MATRIX + "distinct(cells(d))", "2 / 7 1 / 2 3", "2 / 7 1 / 2 7"),
    (MATRIX + "permutation(cells(d))", "2 / 3 1 / 2 0", "2 / 4 1 / 2 3"),
    (MAZE + 'border(s, "X")', "3 / XXX / X.X / XXX", "3 / XXX / X.. / XXX"),
    (MAZE + 'times(cells(s), "S", 1)', "2 / X. / S.", "2 / XS / S."),
    (MAZE + "symmetric(s)", "2 / X. / .S", "2 / XS / .."),
    (MAZE + "palindrome(s)", "2 / XX / ..", "2 / X. / X."),
    (MAZE + "sorted(chars(s))", "2 / SX / .S", "2 / .S / XS"),
    (MAZE + 'ends_level(chars(s), "S", "X")', "2 / SX / ..", "2 / SX / S."),
    (LINES + "rectangular(a)", "1 2 / 3 4", "1 2 / 3"),
    (LINES + "triangular(a)", "1 2 / 3", "1 2 / 3 4"),
    (LINES + "count(a) <= rows(a)", "1 2 / 3", "1 2"),
    (STACK + 'never_empty(kind, "push", "pop")', "2 / push 1 / pop", "2 / pop / push 1"),
    (STACK + 'never_empty(kind, "push", "pop", "top")', "2 / push 1 / top", "1 / top"),
    (EDGES + "bipartite(u, v)", "4 3 / 1 2 / 2 1 / 4 3", "3 3 / 1 2 / 2 3 / 3 1"),
    (EDGES + "reaches(u, v, 1, n)", "3 2 / 2 3 / 1 2", "3 2 / 3 2 / 1 2"),
    (EDGES + "u < v / reaches(u, v, 1, n)", "3 1 / 1 3", "3 1 / 1 2"),
    ('s / where / matches(s, "[+-](ab|c){1,3}")', "-cab", "+ac"),
    ('s / where / matches(s, "a{1,2}( b){0,2}")', "aa b b", "a  b"),
    ('k s / where / 1 <= k, |s| <= 9 / letters(s, "a ")', "1  a  a ", "1 a b"),
    ("x / where / 0 <= x <= 1 / real(x, 2)", "0.125", ".5"),
    ('k s / where / 1 <= k, |s| <= 9 / letters(s, "a-z") / alphabet(s, "a", k)', "2 ab", "2 ac"),
    (LISTS + "present(b, a)", "1 2 / 4 / 4 4", "1 1 / 4 / 5"),
    (LISTS + "removes(b, a)", "2 1 / 4 5 / 4", "1 2 / 4 / 4 4"),
    (STOCK + "removes(y, x, a)", "1 3 / 4 / 1 5 / 2 4 / 2 5", "1 2 / 4 / 2 4 / 2 4"),
    (ARRAY + "a_1 = 0", "2 / 0 5", "2 / 5 0"),
    (ARRAY + "a[n - 1] < a_n", "3 / 9 1 2", "3 / 1 2 2"),
    (ARRAY + "abs(a_i - a_{i+1}) <= 1", "3 / 4 5 5", "3 / 4 5 7"),
    (ARRAY + "a[2i] = 0", "3 / 4 0 5", "4 / 4 0 5 1"),
    (ARRAY + "a_i > 0 (2 <= i <= n - 1)", "3 / 0 1 0", "3 / 1 0 1"),
    (ARRAY + "a_i > 0 and a_{i+1} > 0 or i = 1", "2 / 0 0", "3 / 1 1 0"),
    (ARRAY + "a_i + a_j != 9 (i < j)", "3 / 1 2 3", "3 / 4 2 5"),
    (ARRAY + "a in {1, 5, 9}", "2 / 9 1", "2 / 9 2"),
    (ARRAY + "not a in {1, 5} or n = 1", "1 / 5", "2 / 0 5"),
    (ARRAY + "a = 0 or 12 % a = 0", "2 / 0 6", "2 / 0 5"),
    (ARRAY + "if n > 2 then sorted(a) or descending(a)", "3 / 3 2 1", "3 / 1 3 2"),
    (ARRAY + "prime(a_1)", "2 / 5 4", "2 / 4 5"),
    (ARRAY + "gcd(a) = 1", "3 / 6 4 9", "3 / 6 4 8"),
    (ARRAY + "max(a) - min(a) <= 2", "3 / 3 5 4", "2 / 3 6"),
    (ARRAY + "count(a, 0) >= count(a, 1) + 1", "3 / 0 1 0", "2 / 0 1"),
    (POINTS + "(x_i - x_j)^2 > 0.25 (i < j)", "2 / 0.1 0.61", "2 / 0.1 0.6"),
    (
        "q / repeat q: /  one of: /   1 x /   2 a[2] / where / 1 <= q <= 5 / 1 <= x, a <= 99 / distinct(x)",
        "2 / 1 5 / 2 5 5",
        "2 / 1 5 / 1 5",
    ),
    (EDGES + "v_i < u_{i+1}", "3 2 / 3 1 / 2 1", "3 2 / 1 2 / 2 3"),
    (MATRIX + "d_{i,j} + d_{j,i} = 99 (i != j)", "2 / 1 90 / 9 1", "2 / 1 9 / 9 1"),
    (MATRIX + "d_{i,k} <= d_{i,j} + d_{j,k}", "2 / 0 1 / 9 0", "3 / 0 1 3 / 1 0 1 / 1 1 0"),
    (MAZE + 'count(s, "S") = 1', "2 / X. / S.", "2 / XS / S."),
    (MAZE + 'count(s_i, "S") = 1', "2 / XS / S.", "2 / X. / S."),
    (MAZE + 's_{1,1} = "."', "2 / .S / SS", "2 / X. / .."),
    (STRING + 's_i in {"L", "R"}', "LRR", "LU"),
    (STRING + 's in {"up", "down"}', "up", "u"),
    (CASES + "a_1 <= k", "2 / 1 3 / 3 / 2 5 / 5 9", "2 / 1 3 / 3 / 2 1 / 2 1"),
    ("n / p[2..n] / where / 1 <= n <= 9 / 1 <= p_i < i", "3 / 1 2", "3 / 1 3"),
    ("n / repeat i = 0..n - 1: /  x / where / 1 <= n <= 9 / 0 <= x <= i", "2 / 0 / 1", "2 / 1 / 1"),
    (TRIANGLE + "d_{i,j} >= j - i", "3 / 1 2 / 1", "3 / 1 1 / 1"),
    (SHARED + "1 <= l <= r <= 9", "2 / 1 2 3 / 2 9", "1 / 2 10"),
    (SHARED + "1 <= l, r <= 9 / if k = 2 then l > 1", "2 / 1 1 1 / 2 2", "1 / 2 1"),
]


@pytest.mark.parametrize(("lines", "legal", "illegal"), RULES)
def test_a_refusal_names_the_rule(lines, legal, illegal):
    head, _, rule = lines.replace("n / 2", "n/2").rpartition(" / ")
    read = spec(f"{head} / {rule}")
    assert read.objection(text(legal)) is None
    assert f"{re.sub('(?<![<>=!])=(?!=)', '==', rule)} (input.spec, line" in read.objection(
        text(illegal)
    )
    drawer = Drawer(read)
    drawn = {drawer.draw(seed, Blueprint(is_mixed=seed > 0)).data for seed in range(12)}
    assert len(drawn) > 1 and not any(map(read.objection, drawn))
    again = read_spec(read.text.encode())
    assert again.text == read.text
    assert again.objection(text(legal)) is None and again.objection(text(illegal))


def test_a_refusal_by_a_condition_gives_the_line_and_the_items():
    said = spec(EDGES + "v_i < u_{i+1}").objection(text("3 3 / 1 1 / 2 3 / 3 1"))
    assert said.startswith("line 4 ") and said.endswith("where v[2] is 3 and u[3] is 3")


def test_a_string_is_empty_only_if_its_bounds_say_so():
    lines = 'k s / where / 1 <= k <= 9 / letters(s, "a ") / '
    assert "not empty" in spec(lines + "|s| <= 3").objection(b"1 \n")
    may_be_empty = spec(lines + "0 <= |s| <= 3")
    assert not may_be_empty.objection(b"1 \n") and not may_be_empty.objection(b"1\n")
    assert Drawer(may_be_empty).draw(1, Blueprint({"sizes": "smallest"})).data[1:] == b" \n"


def test_a_declared_name_wins_over_a_new_word():
    read = spec("answer if gcd / where / 1 <= answer <= if <= gcd(2) <= 9 / 1 <= gcd")
    assert not read.answer_rules
    assert read.objection(b"1 4 2\n") is None and read.objection(b"1 5 2\n")


def test_a_name_is_a_whole_number_by_default():
    assert "a is a whole number" in spec(ARRAY).objection(b"1\n01\n")


def test_every_word_has_a_case_and_a_place_in_the_manual():
    page, words = (ROOT / "docs/input-spec.md").read_text(), installed_vocabulary().rules
    assert [e for e in words if f"`{e}(" not in page or f" {e}(" not in str(RULES)] == []
    shapes = installed_vocabulary().shapes.values()
    assert [name for own in shapes for name in own if f"`{name}`" not in page] == []


@pytest.mark.parametrize(
    "data",
    [b"1\n01\n", b"1\n+1\n", b"1\n-0\n", b"1\n1", b"2\n1  1\n", b"1\n1 \n", b"1\n1\n\n", b"2\n1\n"],
)
def test_an_input_is_spelled_exactly(data):
    assert re.search(r"line \d|newline", spec(ARRAY).objection(data))


@pytest.mark.parametrize(
    "pasted",
    [
        "1 ≤ a_i ≤ 2 \N{MULTIPLICATION SIGN} 10^5",
        r"$1 \le a_{i} \le 2 \cdot 10^{5}$",
        r"1 \leq a \leq 200\,000",
        "2e5 >= a > 0",
    ],
)
def test_pasted_constraints(pasted):
    read = spec(f"a[1] / where / {pasted}")
    legal = [read.objection(b"%d\n" % each) is None for each in (0, 1, 200_000, 200_001)]
    assert legal == [False, True, True, False]


@pytest.mark.parametrize(
    ("lines", "said"),
    [
        ("count / where / 1 <= cuont <= 5", r"(?s)line 3.*count"),
        ("a[n] / n / where / 1 <= n, a <= 5", r"(?s)line 1.*\bn\b"),
        ("n n / where / 1 <= n <= 5", r"line 1"),
        ("n / where / 1 <= n", r"(?s)\bn\b.*upper"),
        ("n / where / 1 <= n <= 9^9^9^9", r"line 3"),
        ("n / where / 5 <= n <= 4", r"line 3"),
        (ARRAY + "distinkt(a)", r"(?s)line 6.*distinct"),
        (ARRAY + "a_{i+1} <= a_0", r"line 6"),
        (ARRAY + "n == __import__('os')", r"line 6"),
        ("a[11] / where / 0 <= a <= 9 / distinct(a)", r"distinct"),
    ],
)
def test_a_mistake_is_placed(lines, said):
    with pytest.raises(InputError, match=said):
        Drawer(spec(lines)).any_input  # noqa: B018


MAMMOTHS = (ROOT / "docs/examples/mammoths.spec").read_text()


def test_the_spec_of_mammoths_accepts_its_generators():
    read = read_spec(MAMMOTHS.encode())
    for name, generator in Registry().generators("mammoths").items():
        cases = [generator.generate(random_source(1, name, size), size) for size in (1, 4, 30)]
        assert read.objection(write_cases(cases)) is None, name


@settings(max_examples=30)
@given(inputs(MAMMOTHS))
def test_the_strategy_gives_valid_inputs(drawn):
    assert violation(drawn.encode()) is None


def test_the_strategy_shrinks():
    found = find(inputs(ARRAY.replace(" / ", "\n")), lambda drawn: len(drawn.split()) > 2)
    assert len(found.split()) <= 4
