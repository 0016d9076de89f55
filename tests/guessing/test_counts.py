"""A count that is a formula is found, and still holds after shrinking."""

import random

import pytest
from shrink_target import Target, lines_of, text

from harness.guessing.drafting import draft
from harness.guessing.learning import learn
from harness.shrinking.passes import simplify_text

FORMULAS = [
    "3 * n",
    "n + m",
    "n * m",
    "n * (m - 1)",
    "(n - 1) * m",
    "n * (n - 1) // 2",
    "2 ** n",
    "2 * n - 1",
]


def example(rng, formula, n, m):
    values = (rng.randint(100, 999) for _ in range(eval(formula)))
    return text(f"{n} {m} / {' '.join(map(str, values))}")


@pytest.mark.parametrize("formula", FORMULAS)
def test_a_formula(formula):
    rng = random.Random(1)
    spec = learn([example(rng, formula, rng.randint(4, 7), rng.randint(4, 9)) for _ in range(30)])
    start = example(rng, formula, 6, 5)
    wanted = lines_of(start)[1][-1]
    simplify_text(target := Target(start, lambda lines: wanted in lines[1], spec))
    (n, m), values = lines_of(target.data)
    assert len(values) == eval(formula, {"n": n, "m": m}) <= 3


@pytest.mark.parametrize(("sizes", "least"), [([8], 8), ([30], 1), (range(4, 9), 1)])
def test_tied_sizes_stay_equal_and_an_odd_fixed_size_stays(sizes, least):
    rng = random.Random(1)
    examples = [example(rng, "n", n, n) for n in rng.choices(sizes, k=40)]
    simplify_text(target := Target(examples[0], lambda lines: True, learn(examples)))
    assert lines_of(target.data)[0] == [least, least]


def test_a_guess_keeps_the_line_that_ends_the_cases():
    guessed = draft([text("10 3 / 6 8 / 1 3 / 2 4 / 5 1 / 0 5 / 0 0")]).spec.text
    assert "repeat:\n    n m\n" in guessed or "repeat:\n    x n\n" in guessed
    assert "\n0 0\n" in guessed
