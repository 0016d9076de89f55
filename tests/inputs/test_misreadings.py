"""What a statement says is read as it is meant, refused, or remarked on."""

import random
import re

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
        ("a_i != a_j", r"add \(i != j\)"),
        ("a_N < 5", "nothing here is named 'N'"),
        ("a_0 = 1", "there is no a"),
        ("a_{n+1} = 1", "there is no a"),
        ("1 <= a_i <= 9 (0 <= i < n)", "goes beyond the places of a"),
        ("1 <= c_i < i (2 <= i <= m + 1)", r"p\[2..n\]"),
        ("1 <= n_i <= 5", "no such items"),
        ("a_i <= j", "nothing here is named 'j'"),
        ("a_i + a_{i+1} <= b", "b needs a subscript"),
        ("k <= 1/2 * n", "this is 0"),
        ("1 <= k <= n, m, 3, a <= 9", "two rules"),
        ("k <= n (n <= 100)", "limits its places"),
        ("k = 1, 2", "need braces"),
        ("a_1 < a_3 < ... < a_n", "these dots"),
        ("a_1 != a_2 != ... != a_n", "these dots"),
        (r"\sum_{i=2}^{n} a_i <= 9", "all the places"),
        (r"\sum_{i=1}^{n} d_{i,j} <= 9", "all the places"),
        ("sum(a_i * a_{i+1}) <= 9", "only some"),
        ('a = "x"', "is a number"),
        ("s <= 5", r"len\(s\)"),
        ("sorted(a_1)", "whole lists"),
        ('answer != "no way"', "one word"),
        ("answer <= a", "has once"),
        ('matches(s, "[a-z]+")', "upper bound"),
        ('letters(s, "a-z ")', "end its line"),
        ('k = 1 or letters(n, "a")', "a line of its own"),
        ("The graph is planar.", "promise"),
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
        ("- 1 <= n <= 5", "1 <= n <= 5"),
        ("1 <= k <= n, 2 <= m <= 9", "1 <= k <= n\n2 <= m <= 9"),
        ("1 <= k <= n, k <= m", "1 <= k <= n\nk <= m"),
        ("n != m, k != a", "n != m\nk != a"),
        (r"($1 \le n$, $m \le k$, and $a, b \ge 2$).", "1 <= n\nm <= k\na, b >= 2"),
        ("1≤n≤9\N{FULLWIDTH COMMA}0≤k≤n\N{IDEOGRAPHIC FULL STOP}", "1 <= n <= 9\n0 <= k <= n"),
        ("n <= 1,000,000; m <= 5,100 <= k", "n <= 10^6\nm <= 5\n100 <= k"),
        ("n <= min(5,100)", "n <= 5"),
        (r"n \le 300\, 000 and m \lt 10⁹", "n <= 300000\nm < 10^9"),
        ("n &le; 10<sup>5</sup>, m &#8804; 2 &times; k", "n <= 10^5\nm <= 2 * k"),
        (r"1 \leq a _ i \not= b_\mathrm{i}\ (1 \leq i \leq n)", "1 <= a != b"),
        ("a_i <= 9 (i = 1, 2, ..., n)", "a <= 9"),
        ("a_i <= 9 for all 1 <= i <= n", "a <= 9"),
        (r"1 \le a_1, a_2, \ldots, a_n \le 9", "1 <= a <= 9"),
        (r"1 \le c_1 < c_2 < \cdots < c_m \le n", "1 <= c <= n\nsorted(c)\ndistinct(c)"),
        ("a_{i+1} <= a_i", "descending(a)"),
        ("a_i != a_j (1 <= i < j <= n)", "distinct(a)"),
        ("(a_i, b_i) != (a_j, b_j) if i != j", "distinct(a, b)"),
        ("a_1 + a_2 + ... + a_n <= 9", "sum(a) <= 9"),
        (r"\sum_{i=1}^{n} a_i \times b_i \le nm^2", "sum(a * b) <= n * m^2"),
        (r"k \in \{1, 2, \dots, n\}", "1 <= k <= n"),
        (r"k \le \lfloor 7/2 \rfloor, m \le \lceil 7/2 \rceil", "k <= 3\nm <= 4"),
        (r"x >= 7/2, x \le \frac{9}{2}", "x >= 3.5\nx <= 4.5"),
        ("a_i < i", "a < index(a)"),
        (r"i \neq j \implies a_i \neq a_j", "distinct(a)"),
        ("a_i != a_j or b_i != b_j, if i != j.", "distinct(a, b)"),
        ("If (i,j) != (i',j'), then d_{i,j} != d_{i',j'}", "distinct(cells(d))"),
        ("All input values are integers.", ""),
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
        ("1e-3 <= a <= 1", "3 decimal places"),
        ("|b| <= 10.0", "b a real number"),
    ],
)
def test_remarked_on(rule, said, capsys):
    read(rule)
    assert said in capsys.readouterr().err


def test_all_mistakes_come_at_once():
    lines = "n m z\na[n]\nwhere\n1 <= nn <= 9\n0 <= a_0\nsortd(a)\n1 <= m <= 9\n1 <= z\n"
    with pytest.raises(InputError) as raised:
        read_spec(lines.encode())
    assert re.findall(r"line (\d): ", str(raised.value)) == ["4", "5", "6", "1", "1"]
    assert "z has no upper bound" in str(raised.value) and "a has no" not in str(raised.value)


def test_a_faulty_line_of_the_layout_causes_no_further_mistakes():
    lines = "n\na[m]\nrepeat n\n  u v\nk\nwhere\n1 <= u, a <= n\n1 <= kk <= 9\n"
    with pytest.raises(InputError) as raised:
        read_spec(lines.encode())
    assert re.findall(r"line (\d): ", str(raised.value)) == ["2", "3", "8"]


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
