"""What a statement says is read as it is meant, refused, or remarked on."""

import random

import pytest
from shrink_target import text

from harness import this_command
from harness.errors import InputError
from harness.guessing.drafting import draft
from harness.inputs.drawing.drawer import Drawer
from harness.inputs.language.reading import read_spec
from harness.inputs.shapes.blueprint import Blueprint

LAYOUT = """n m k
a[n]
b[n]
c[m]
repeat n:
    d[n]
s t
x
where
letters(s, "a-z")
letters(t, "a-z")
decimals(x, 2)
"""


@pytest.fixture(autouse=True)
def no_earlier_notes():
    this_command.begin()


def read(rule):
    return read_spec((LAYOUT + rule).encode())


@pytest.mark.parametrize(
    ("rule", "said"),
    [
        ("a_i != a_j", "same place"),
        ("a_i <= b_j", "same place"),
        ("d_{ij} <= a_j", "same place"),
        ("d_{i,i} = 0", "picks out"),
        ("a_N < 5", "picks out"),
        ("a_k = 1", "picks out"),
        ("c_m <= 9", "picks out"),
        ("a_i < c_i", "cannot be paired"),
        ("s_i != t_i", "single letters"),
        ("1 <= n_i <= 5", "no such items"),
        ("- 1 <= n <= 5", "bullet or a minus"),
        ("1e-3 <= a <= 1", r"decimals\(a"),
        ("|b| <= 10.0", r"decimals\(b"),
        ("x >= 7/2", "rounds down"),
        ("x <= n / 3", "rounds down"),
        ("k <= 1/2 * n", "this is 0"),
        ("1 <= k <= n, 2 <= m <= 9", "two rules"),
        ("1 <= k <= n, k <= m", "two rules"),
        ("1 <= a <= n, k != m", "two rules"),
    ],
)
def test_refused(rule, said):
    with pytest.raises(InputError, match=f"line 13: .*{said}"):
        read(rule)


@pytest.mark.parametrize(
    ("pasted", "plain"),
    [
        (r"- $1 \le a_i \le b_i$", "1 <= a <= b"),
        ("* 1 <= n", "1 <= n"),
        ("\N{BULLET}1 <= n", "1 <= n"),
        ("- -5 <= a", "-5 <= a"),
        ("- distinct(a_i)", "distinct(a)"),
        ("- 10^9 <= a <= 10^9", "-10^9 <= a <= 10^9"),
        ("1 <= a_i, c_j <= n", "1 <= a, c <= n"),
        ("a_i != c_j", "a != c"),
        ("d_{i,j} <= a_i", "d <= a"),
        ("2 * a_j <= sum(a_i)", "2 * a <= sum(a)"),
        ("n <= 2.5 * 10^5", "n <= 250000"),
        ("x <= 10^6 / 2", "x <= 500000"),
        ("n <= (105)", "n <= 100 + 5"),
        ("n <= 1000", "n <= 10^3"),
    ],
)
def test_read_as_meant(pasted, plain, capsys):
    def rules(line):
        return [(type(e), *map(str, e.keys), e.setting) for e in read(line).all_constraints]

    assert rules(pasted) == rules(plain)
    assert capsys.readouterr().err == ""


@pytest.mark.parametrize(
    ("rule", "said"),
    [
        ("a <= 1018", "10^18"),
        ("n <= 3\N{DOT OPERATOR}104", "10^4"),
        ("a < 231", "2^31"),
        ("10-6 <= x", "10^-6"),
        ("1 <= a_k <= 9", "every item of a"),
    ],
)
def test_remarked_on(rule, said, capsys):
    read(rule)
    assert said in capsys.readouterr().err


QUERIES = "q\nrepeat q:\n one of:\n  1 x\n  2 y\n  3 z\nwhere\n1 <= q, x, y, z <= 30\n"


@pytest.mark.parametrize(
    ("rules", "legal", "illegal"),
    [
        ("present(y, x)\nremoves(z, x)", "3 / 1 5 / 2 5 / 3 5", "3 / 1 5 / 3 5 / 2 5"),
        ("removes(z, x)\npresent(y, x)", "4 / 1 5 / 1 5 / 3 5 / 2 5", "3 / 1 5 / 3 5 / 2 5"),
        ("cancels(y, x)\ncancels(z, x)", "2 / 1 5 / 3 1", "3 / 1 5 / 3 1 / 2 1"),
    ],
)
def test_what_one_query_removes_is_gone_for_all(rules, legal, illegal):
    spec = read_spec((QUERIES + rules).encode())
    assert spec.objection(text(legal)) is None and spec.objection(text(illegal))
    drawn = [Drawer(spec).draw(seed, Blueprint()).data for seed in range(9)]
    assert {each.split()[0] for each in drawn} == {b"30"} and not any(map(spec.objection, drawn))


@pytest.mark.parametrize("rest", ["", "  k\n"])
def test_no_row_is_drawn_as_the_end_of_its_repeat(rest):
    bounds = '1 <= count(s) <= 40000\n1 <= len(s) <= 2\nletters(s, "a-c")\n'
    bounds += "1 <= k <= 9\n" if rest else ""
    spec = read_spec(f'repeat:\n  s\n{rest}"ab"\nwhere\n{bounds}'.encode())
    lines = Drawer(spec).draw(1, Blueprint({"cases": "many-cases"})).data.splitlines()
    assert lines.index(b"ab") == len(lines) - 1 > 30_000


def test_a_draft_accepts_what_it_did_not_learn_from():
    rng = random.Random(1)

    def made(count, values, word, weight):
        numbers = " ".join(map(str, sorted(rng.sample(values, count))))
        return f"{count} {weight}\n{numbers}\n{word}\n".encode()

    small = [made(n, range(1, 30), "abba"[: 1 + n % 4], n % 3) for n in range(2, 25)]
    others = [made(105, range(-500, 500), "xyz" * 9, 7), b"3 0.25\n9 9 1\nb\n"]
    spec = read_spec(draft(small, others=others).text("tests").encode())
    assert not any(map(spec.objection, small + others))
    assert spec.objection(made(106, range(-500, 500), "a", 1))
