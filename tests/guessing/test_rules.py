"""Each kind of rule is learned from inputs that keep it, and refuses an input that breaks it."""

import copy
import random
from functools import cache
from itertools import combinations

import pytest
from shrink_target import text

from harness.guessing import proposers
from harness.guessing.learning import learn
from harness.inputs.drawing.drawer import Drawer
from harness.inputs.language.reading import read_spec
from harness.inputs.primes import is_prime
from harness.inputs.shapes.blueprint import Blueprint
from harness.inputs.views import Block

rng = random.Random()
between = rng.randint


def some(count=None, low=1, high=99):
    return [between(low, high) for _ in range(count or between(3, 9))]


def array(values, *more):
    return [[len(values), *more], values]


def table(rows, *more):
    return [[*more, len(rows)], *rows]


def word(letters, count=None):
    return "".join(rng.choices(letters, k=count or between(1, 9)))


def shuffled(values):
    return rng.sample(values, len(values))


def edges(make=lambda u, v: shuffled([u, v]), spanning=False):
    n = between(5, 9)
    pairs = {(between(1, v - 1), v) for v in range(2, n + 1)} if spanning else set()
    pairs |= set(rng.sample(list(combinations(range(1, n + 1), 2)), between(3, 9)))
    return table([make(*each) for each in shuffled(sorted(pairs))], n)


def tree():
    n = between(4, 9)
    return [[n], *(shuffled([between(1, v - 1), v]) for v in range(2, n + 1))]


def matrix(cell):
    n = between(3, 6)
    return [[n], *([cell(i, j, n) for j in range(n)] for i in range(n))]


def distances(between_points):
    points = rng.sample(range(99), between(3, 6))
    return [[len(points)], *([between_points(a, b) for b in points] for a in points)]


def neighbours():
    (n, _), *pairs = edges()
    lists = [[u + w - v for u, w in pairs if v in (u, w)] for v in range(1, n + 1)]
    return table([[len(each), *each] for each in lists])


def two_lists():
    n, m = between(3, 9), between(3, 9)
    values = rng.sample(range(1, 40), n + m)
    return [[n, m], values[:n], values[n:]]


def brackets(pairs="()"):
    made = ""
    for _ in range(between(2, 6)):
        at = between(0, len(made))
        made = made[:at] + pairs + made[at:]
    return [[made]]


def planted(number):
    values = some(high=9999)
    return array(values, number(values))


def queries(pick):
    """Queries of kind 1 add a value, and `pick` makes those of kind 2 from what is there."""
    rows, there = [], []
    for number in range(1, between(6, 14)):
        if there and rng.random() < 0.4:
            rows.append([2, pick(there)])
        else:
            there.append((number, between(20, 99)))
            rows.append([1, there[-1][1]])
    return table(rows)


def apart_ranges():
    ends = sorted(rng.sample(range(99), 2 * between(3, 9)))
    return table(shuffled([ends[at : at + 2] for at in range(0, len(ends), 2)]))


def with_total(total):
    values = some(high=9)
    return array([*values, total - sum(values)])


# By a part of a rule's text: how to make an input that keeps it, and an input that breaks it.
CASES = {
    "0 <= a": (lambda: array(some(low=0)), "2 / 5 -1"),
    "a != 0": (lambda: array([rng.choice((-2, -1, 1, 2)) for _ in some()]), "2 / 1 0"),
    "a % 3 == 0": (lambda: array([3 * each for each in some()]), "2 / 3 4"),
    "power_of_two(a)": (lambda: array([2**each for each in some(high=9)]), "2 / 2 6"),
    "prime(a)": (lambda: array(rng.choices((2, 3, 5, 7, 11, 347), k=between(1, 5))), "1 / 341"),
    "a <= ": (lambda: array(some(), between(500, 999)), "1 500 / 501"),
    "v <= n": (edges, "5 1 / 1 6"),
    "x < y": (lambda: [sorted(some(2))], "5 4"),
    "x <= n": (
        lambda: array(values := some(low=200, high=900), between(1, len(values))),
        "1 2 / 300",
    ),
    "x <= y ": (lambda: table([sorted(some(2)) for _ in some()]), "1 / 5 4"),
    "index(a)": (lambda: array([between(1, at + 1) for at in range(between(4, 9))]), "3 / 1 3 1"),
    "len(s) ==": (
        lambda: [[n := between(2, 3), m := between(2, 3)], [word("ab", n * m)]],
        "2 2 / aba",
    ),
    'letters(s, "a-c")': (lambda: [[word("abc")]], "abd"),
    'among(x, "down", "up")': (lambda: [[rng.choice(("up", "down"))]], "dup"),
    "decimals(x, 2, 2)": (lambda: [[f"{rng.uniform(1, 9):.2f}"]], "1.5"),
    " <= x <= ": (lambda: [[f"{rng.uniform(5, 9):.2f}"]], "1.50"),
    'letters(a, "a-c")': (lambda: array([word("abc") for _ in some()]), "1 / d"),
    "3 <= len(a)": (lambda: array([word("abc", 3) for _ in some()]), "1 / ab"),
    "parts(a": (
        lambda: array([f"{between(0, 23):02}:{between(0, 59):02}" for _ in some()]),
        "1 / 29:00",
    ),
    "sorted(a)": (lambda: array(sorted(some())), "2 / 2 1"),
    "descending(a)": (lambda: array(sorted(some())[::-1]), "2 / 1 2"),
    "no_equal_neighbours(a)": (
        lambda: array([each * 2 + at % 2 for at, each in enumerate(some(high=4))]),
        "2 / 3 3",
    ),
    "distinct(a)": (lambda: array(rng.sample(range(99), between(3, 9))), "3 / 1 2 1"),
    "permutation(a)": (lambda: array(shuffled(range(1, between(3, 9)))), "2 / 1 3"),
    "palindrome(s)": (lambda: [[(half := word("abc")) + half[::-1]]], "ab"),
    "in_pairs(a)": (lambda: array(shuffled(some() * 2)), "2 / 1 2"),
    "majority(a)": (
        lambda: array(shuffled([*(rest := some()), *some(1) * (len(rest) + 1)])),
        "2 / 1 2",
    ),
    "starts_with(a, 1)": (lambda: array([1, *some()]), "2 / 2 1"),
    'times(chars(s), "S", 1)': (lambda: [["".join(shuffled("S" + word(".#")))]], ".#."),
    "triangular(a)": (lambda: [some(at) for at in range(between(9, 12), 0, -1)], "1 2 / 3 4"),
    "contains(a": (lambda: planted(rng.choice), "2 5 / 1 2"),
    "pair_sum(a": (lambda: planted(lambda a: a[0] + a[2]), "2 5 / 1 2"),
    "pair_gap(a": (lambda: planted(lambda a: abs(a[0] - a[2])), "2 5 / 1 2"),
    "sum(a) == ": (lambda: planted(sum), "2 5 / 1 2"),
    "sum(a) >= ": (lambda: planted(lambda a: sum(a) - between(0, 9)), "2 5 / 1 2"),
    "sum(a) % ": (lambda: planted(sum), "2 5 / 1 2"),
    "sum(a) == 100": (lambda: with_total(100), "2 / 1 2"),
    "distinct(u, v)": (edges, "5 2 / 1 2 / 1 2"),
    "no_edge_twice(u, v)": (edges, "5 2 / 1 2 / 2 1"),
    "forest(u, v)": (tree, "4 / 1 2 / 2 3 / 3 1"),
    "acyclic(u, v)": (lambda: edges(lambda u, v: [v, u]), "5 2 / 1 2 / 2 1"),
    "connected(u, v, n)": (lambda: edges(spanning=True), "5 1 / 1 2"),
    "no_overlap(": (apart_ranges, "2 / 1 5 / 3 7"),
    "parents(a": (lambda: array([between(0, at) for at in range(between(3, 9))]), "2 / 2 1"),
    "symmetric(a)": (
        lambda: (a := some(9)) and matrix(lambda i, j, n: a[i] * a[j]),
        "2 / 1 2 / 3 4",
    ),
    "sorted_columns(a)": (lambda: matrix(lambda i, j, n: 10 * i + between(0, 9)), "2 / 3 4 / 1 2"),
    "diagonal(a, 0)": (lambda: matrix(lambda i, j, n: (i != j) * between(0, 9)), "2 / 0 2 / 3 4"),
    "once_a_row(a, 0)": (lambda: matrix(lambda i, j, n: (i != j) * between(1, 9)), "2 / 0 0 / 3 0"),
    "border(a, 0)": (
        lambda: matrix(lambda i, j, n: between(0, 9) * (0 < min(i, j) <= max(i, j) < n - 1)),
        "2 / 0 1 / 0 0",
    ),
    "tree(u, v, n)": (tree, "4 / 1 2 / 2 3 / 3 1"),
    "simple(u, v)": (edges, "3 2 / 1 2 / 2 1"),
    "balanced(s)": (brackets, ")("),
    "ends_level(chars(s)": (lambda: brackets("ud"), "uud"),
    'never_empty(chars(s), "u", "d")': (lambda: brackets("ud"), "du"),
    "present(": (lambda: queries(lambda there: there.pop()[1]), "2 / 1 30 / 2 31"),
    "removes(": (lambda: queries(lambda there: there.pop()[1]), "3 / 1 30 / 2 30 / 2 30"),
    "earlier(": (lambda: queries(lambda there: there.pop()[0]), "2 / 2 2 / 1 30"),
    "cancels(": (lambda: queries(lambda there: there.pop()[0]), "3 / 1 30 / 2 1 / 2 1"),
    "mirrored(a)": (neighbours, "2 / 1 2 / 0"),
    "metric(a)": (lambda: distances(lambda a, b: abs(a - b)), "3 / 0 1 5 / 1 0 1 / 5 1 0"),
    "no_shortcut(a)": (lambda: distances(lambda a, b: max(a - b, 0)), "3 / 0 1 5 / 1 0 1 / 5 1 0"),
    "disjoint(a, b)": (two_lists, "1 2 / 5 / 7 5"),
    "distinct(s)": (lambda: table([[e] for e in {word("abc") for _ in some()}]), "2 / ab / ab"),
    'alphabet(s, "a", ': (lambda: [[k := between(2, 6)], [word("abcdef"[:k])]], "2 / abc"),
    "removes(b, a)": (
        lambda: [*array(a := some(9)), *array(rng.sample(a, between(2, 6)))],
        "2 / 5 6 / 2 / 5 5",
    ),
    'anagram(s, "a-j")': (lambda: [["".join(shuffled("abcdefghij"))]], "abcdefghia"),
}


@cache
def learned(rule):
    rng.seed(1)
    lines = (CASES[rule][0]() for _ in range(60))
    examples = [text(" / ".join(" ".join(map(str, line)) for line in each)) for each in lines]
    return learn(examples), examples


@pytest.mark.parametrize("rule", CASES)
def test_a_rule_is_learned_and_refuses_what_breaks_it(rule):
    (lesson, examples), illegal = learned(rule), text(CASES[rule][1])
    spec = lesson.spec
    assert not any(map(spec.objection, examples))
    broken = [
        str(each)
        for block in Block(spec.layout, spec.read(illegal)).all()
        for each in spec.constraints[block.scope]
        if not each.holds_in(block)
    ]
    assert any(rule.rstrip() in each for each in broken), spec.text
    assert lesson.breach(illegal)


@pytest.mark.parametrize("rule", CASES)
def test_what_is_learned_can_be_written_and_drawn(rule):
    lesson, examples = learned(rule)
    again = read_spec(lesson.spec.text.encode())
    assert again.text == lesson.spec.text and rule.rstrip() in again.text
    assert not any(map(again.objection, examples)) and again.objection(text(CASES[rule][1]))
    drawer = Drawer(lesson.spec)
    drawn = {drawer.draw(seed, Blueprint(is_mixed=seed > 0)).data for seed in range(12)}
    assert len(drawn) > 1 and not any(map(again.objection, drawn))


def test_every_kind_that_is_learned_has_a_case():
    used = {e.proposer for rule in CASES for e in learned(rule)[0].overview.findings}
    tables = (proposers.BOUNDS_OF_SERIES, proposers.BOUNDS_OF_NUMBERS, proposers.OTHER_COMPARISONS)
    known = [each for table in (*tables, proposers.WORDS) for each in table]
    assert [each.propose.__name__ for each in known if each not in used] == []


def test_primes():
    assert [n for n in range(2100) if is_prime(n)] == [
        n for n in range(2, 2100) if all(n % d for d in range(2, n))
    ]
    assert is_prime(2**61 - 1) and not is_prime(3_215_031_751)


def test_asking_about_an_input_changes_nothing():
    rng.seed(1)
    spec = learn(
        [
            text(" / ".join(" ".join(map(str, row)) for row in queries(lambda _: 50)))
            for _ in range(9)
        ]
    ).spec
    variants = spec.layout.tables[0].body[0].lines
    before = copy.copy(variants)
    assert spec.objection(text("1 / 3 7 7")) and variants == before


def test_a_tie_that_no_rule_says_is_guarded():
    rng.seed(1)
    lists = [some(high=7) for _ in range(60)]
    lesson = learn([text(f"{len(a)} {len(set(a))} / {' '.join(map(str, a))}") for a in lists])
    assert lesson.breach(text("4 3 / 1 2 1 3")) is None
    assert "the number of different a" in str(lesson.breach(text("4 3 / 1 2 1 1")))


def test_cases_up_to_an_end_line_are_told_from_plain_rows():
    rng.seed(1)

    def case():
        rows = [f"{between(0, 9)} {between(0, 9)}" for _ in range(between(1, 4))]
        return " / ".join([f"{between(1, 20)} {len(rows)}", *rows])

    lesson = learn(
        [text(" / ".join([*(case() for _ in range(between(1, 3))), "0 0"])) for _ in range(60)]
    )
    assert lesson.breach(text("5 1 / 2 3 / 0 0")) is None
    assert lesson.breach(text("5 2 / 2 3 / 0 0"))
