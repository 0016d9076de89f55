"""A condition means what plain Python says, in a quick form as in the general one, and cannot hang."""

import re
from itertools import islice, pairwise, permutations, product
from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from shrink_target import lines_of

from harness.errors import InputError
from harness.inputs.conditions.condition import Condition
from harness.inputs.drawing.drawer import Drawer
from harness.inputs.drawing.sieve import NothingLegal, Sieve
from harness.inputs.drawing.smallest import smallest_inputs
from harness.inputs.language.reading import read_spec
from harness.inputs.patterns import read_pattern
from harness.inputs.shapes.blueprint import Blueprint
from harness.inputs.vocabulary import Vocabulary, installed_vocabulary
from harness.plugins.types import Rule


def spec(lines, vocabulary=None):
    return read_spec(lines.replace(" / ", "\n").encode(), vocabulary=vocabulary)


def list_input(values):
    return f"{len(values)}\n{' '.join(map(str, values))}\n".encode()


LIST = "n / a[n] / where / 0 <= n <= 4 / 0 <= a <= 3 / "
LISTS = [each for count in range(5) for each in product(range(4), repeat=count)]
HAVE_A_QUICK_FORM = [
    ("a_i < a_{i+1}", lambda a: all(x < y for x, y in pairwise(a))),
    ("a_{i-1} >= a_i (2 <= i <= n)", lambda a: all(x >= y for x, y in pairwise(a))),
    ("a_i != a_{i+1}", lambda a: all(x != y for x, y in pairwise(a))),
    ("a_i != a_j (i != j)", lambda a: len(set(a)) == len(a)),
    ("a_i <= a_j (i < j)", lambda a: list(a) == sorted(a)),
    ("a_i < i", lambda a: all(x < i for i, x in enumerate(a, 1))),
    ("a_{i+1} > 0", all),
    ("a_i > 0 (2 <= i)", lambda a: all(a[1:])),
    ("a = 0 or 2 % a = 0", lambda a: 3 not in a),
    (
        "if not a < 2 and n > 1 or a = 0 then n = 3",
        lambda a: len(a) == 3 or not any((x > 1 and len(a) > 1) or x == 0 for x in a),
    ),
]


@pytest.mark.parametrize(("rule", "holds"), HAVE_A_QUICK_FORM)
def test_the_quick_form_and_the_general_one_agree(rule, holds):
    quick = spec(LIST + rule)
    body, bracket, limit = rule.partition(" (")
    # A part that is always false and names a whole list leaves only the general way.
    general = spec(f"{LIST}({body}) or count(a, 7) > 0{bracket}{limit}")
    assert not any(isinstance(each, Condition) for each in quick.all_constraints)
    assert any(isinstance(each, Condition) for each in general.all_constraints)
    for values in LISTS:
        verdicts = [each.objection(list_input(values)) is None for each in (quick, general)]
        assert verdicts == [bool(holds(values))] * 2, values


@pytest.mark.parametrize(
    ("rule", "holds"),
    [
        ("a_i = a_{n+1-i}", lambda a: a == a[::-1]),
        (
            "a_{a_i} = i",
            lambda a: all(a[x - 1] == i for i, x in enumerate(a, 1) if 1 <= x <= len(a)),
        ),
        (
            "a_i + a_j != a_k (i != j, j != k, i != k)",
            lambda a: all(x + y != z for x, y, z in permutations(a, 3)),
        ),
        ("2 * a_1 <= sum(a)", lambda a: not a or 2 * a[0] <= sum(a)),
        ("count(a, a_i) <= 2", lambda a: all(a.count(x) <= 2 for x in a)),
        ("a_2 = max(a)", lambda a: len(a) < 2 or a[1] == max(a)),
        ("not distinct(a)", lambda a: len(set(a)) < len(a)),
    ],
)
def test_general_conditions(rule, holds):
    read = spec(LIST + rule)
    assert [e for e in LISTS if (read.objection(list_input(e)) is None) != holds(e)] == []


def test_a_rule_on_too_many_pairs_is_refused_and_drawn_smaller():
    read = spec("n / a[n] / where / 1 <= n <= 9000 / 1 <= a <= 10^9 / a_i + a_j != 7 (i < j)")
    with pytest.raises(InputError, match=r"line 6.*more than 10,000,000"):
        read.objection(list_input([1] * 9000))
    drawing = Drawer(read).draw(1, Blueprint())
    assert 100 < drawing.measures.size < 9000 and "line 6" in drawing.obstacle


PIECES = st.recursive(
    st.sampled_from(["a", "b", "[ab]", "[^a]", "."]),
    lambda inner: st.one_of(
        st.builds("{}{}".format, inner, inner),
        st.builds("({}|{})".format, inner, inner),
        st.builds("({}){}".format, inner, st.sampled_from(["?", "{2}", "{0,3}", "{1,2}"])),
    ),
    max_leaves=6,
)
WORDS = [bytes(each) for length in range(7) for each in product(b"ab", repeat=length)]


@settings(max_examples=150)
@given(PIECES | st.builds("a{{{},{}}}b?".format, st.integers(0, 3), st.integers(3, 6)))
def test_a_pattern_matches_as_re_does(written):
    pattern, rng = read_pattern(written.encode()), Random(1)
    drawn = [pattern.drawn(rng, length, 99) for length in range(8)]
    assert all(re.fullmatch(written.encode(), each) for each in drawn)
    for word in WORDS:
        assert pattern.matches(word) == bool(re.fullmatch(written.encode(), word)), word


def test_a_pattern_that_would_make_re_hang():
    assert not read_pattern(b"((a|aa){1,40}){1,40}b").matches(b"a" * 3000)
    assert read_pattern(b"[ab]{1,1000000}c").matches(b"ab" * 499_999 + b"c")
    with pytest.raises(ValueError, match="too many repeats"):
        read_pattern(b"(((a?b?){999}){999}){9}")


POINTS = "n / repeat n: /  x y / where / 1 <= n <= 60 / 1 <= x, y <= 200 / "


def are_apart(xs, ys):
    points = list(zip(xs, ys, strict=True))
    return all(abs(x - p) + abs(y - q) > 12 for (x, y), (p, q) in permutations(points, 2))


class Apart(Sieve):
    def obstacle(self, data):
        return not are_apart(*zip(*lines_of(data)[1:], strict=True)) and "apart"


@pytest.mark.parametrize("by_a_plugin", [False, True])
def test_a_legal_input_is_grown_where_none_is_drawn(by_a_plugin):
    usual = installed_vocabulary()
    words = Vocabulary(
        usual.rules | {"apart": Rule("apart", are_apart)}, usual.shapes, usual.shape_names
    )
    assert all(
        Apart().obstacle(Drawer(spec(POINTS)).draw(seed, Blueprint()).data) for seed in range(9)
    )
    made = Drawer(spec(POINTS + "apart(x, y)" * by_a_plugin, words))
    drawn = [
        made.draw(seed, Blueprint(), None if by_a_plugin else Apart()) for seed in (1, 2, 3, 1)
    ]
    assert not any(Apart().obstacle(each.data) for each in drawn)
    assert all(each.measures.size == len(lines_of(each.data)) - 1 >= 30 for each in drawn)
    assert len({each.data for each in drawn}) == 3


def test_a_sieve_that_refuses_everything():
    class Closed(Sieve):
        def obstacle(self, data):
            return "closed"

    with pytest.raises(NothingLegal):
        Drawer(spec(POINTS)).draw(1, Blueprint(), Closed())


def test_the_smallest_inputs_come_in_turn():
    def first(lines, count):
        return list(islice(smallest_inputs(Drawer(spec(lines)).analysis), count))

    strings = first('s / where / letters(s, "ab") / 1 <= |s| <= 1000', 127)
    assert sorted(strings[:-1]) == sorted(each + b"\n" for each in WORDS[1:])
    orders = first("n / p[n] / where / 1 <= n <= 4 / 1 <= p <= n / permutation(p)", 999)
    assert sorted(orders) == sorted(
        list_input(e) for n in range(1, 5) for e in permutations(range(1, n + 1))
    )
    assert first("n / a[n] / where / 50 <= n <= 99 / 0 <= a <= 1", 9) == []


def test_a_rule_on_a_whole_list_at_each_of_its_places():
    lines = "n / a[n] / where / 1 <= n <= 50000 / 0 <= a <= 10^9 / "
    long = list_input(range(50_000))
    assert spec(lines + "count(a, a_i) <= 2").objection(long) is None
    with pytest.raises(InputError, match="line 6"):
        spec(lines + "contains(a, 0) or a_1 < a").objection(long)
