"""What is guessed from a few samples stays legal, where numbers fit as counts by chance."""

import pytest
from shrink_target import text

from harness.errors import InputError
from harness.guessing.drafting import draft
from harness.inputs.language.reading import read_spec
from harness.running.runner import Runner, Setup
from harness.sources.guesses import GuessedSource
from harness.sources.source import Batch, DrawRequest

EDGES = "n m / repeat m: /  u v w / where / 1 <= u, v <= n <= 99 / 0 <= m, w <= 99 / simple(u, v)"
# Each has the statement's spec, and then its samples.
PROBLEMS = {
    "as many edges as each has numbers": (EDGES, "4 3 / 1 2 1 / 1 3 6 / 4 2 2"),
    "a tree from 0, whose rows are as wide as they are many": (
        "n / repeat n - 1: /  u v w / where / 0 <= u, v < n <= 99 / 0 <= w <= 99 / tree(u, v)",
        "4 / 0 2 4 / 3 2 5 / 1 2 2",
    ),
    "a tree and then queries": (
        "n q / repeat n - 1: /  u v / repeat q: /  a b / where / 1 <= u, v, a, b <= n <= 99 / "
        "1 <= q <= 99 / tree(u, v)",
        "5 3 / 4 3 / 3 2 / 5 3 / 3 1 / 1 2 / 5 3 / 1 5",
        "4 4 / 1 2 / 3 1 / 4 1 / 2 3 / 3 4 / 4 4 / 3 1",
    ),
    "a matrix and then queries of its width": (
        "n m q / repeat n: /  a[m] / repeat q: /  x y z w / where / 1 <= n, m, q <= 99 / "
        "0 <= a <= 99 / 1 <= x <= z <= n / 1 <= y <= w <= m",
        "3 4 3 / 1 0 5 2 / 4 4 1 9 / 7 3 0 6 / 1 1 3 4 / 2 1 2 3 / 1 2 2 4",
    ),
    "queries that could be the edges of a graph": (
        "n q / a[n] / repeat q: /  one of: /   1 i x /   2 l r / where / 1 <= q <= 99 / "
        "-99 <= a, x <= 99 / 1 <= i <= n <= 99 / 1 <= l <= r <= n",
        "5 3 / 4 3 3 1 8 / 1 2 -3 / 1 4 3 / 2 3 5",
    ),
    "a start and a goal": (
        "n m s t / repeat m: /  u v / where / 1 <= u, v, s, t <= n <= 99 / 1 <= m <= 99 / s != t",
        "5 4 1 5 / 4 2 / 2 5 / 3 4 / 1 3",
        "4 5 3 2 / 2 3 / 1 3 / 2 4 / 1 2 / 4 3",
    ),
    "an even size": (
        "n / a[n] / where / 1 <= n, a <= 99 / n % 2 == 0",
        *("2 / 5 1", "6 / 3 8 8 1 9 2", "4 / 7 2 2 6"),
    ),
    "a number beside a list in each row": (
        "n / repeat n: /  x k a[k] / where / 1 <= n, k, x, a <= 99",
        "4 / 4 2 1 9 / 1 1 7 / 2 3 5 5 6 / 3 1 8",
    ),
}


@pytest.mark.parametrize("name", PROBLEMS)
def test_a_guess_draws_legal_inputs(name):
    written, *samples = PROBLEMS[name]
    spec = read_spec(written.replace(" / ", "\n").encode())
    runner, request = Runner(Setup()), DrawRequest(None, 1, None)
    source = GuessedSource([(text(each), b"1") for each in samples], runner.registry)
    drawn = {each.data for each in source.inputs(runner, request, Batch(0, 60), range(60))}
    assert len(drawn) > 20 and [each for each in drawn if spec.objection(each)] == []


@pytest.mark.parametrize(
    ("samples", "is_allowed"),
    [
        (["abcab / abc", "hello / lo"], "abcab / ba"),
        (["2 / 5 / 1 1 2 2 / 3 / 1 2"], "1 / 6 / 1 2 3 4 5"),
        (["2 / 3 / 5 1 5 / 4 / 2 2 1 7"], "1 / 3 / 5 1 5"),
        (["3 / abc / ab / b", "4 / cab / ac / c / c"], "3 / abcabc / a / b"),
    ],
)
def test_a_guess_drops_what_no_statement_promises(samples, is_allowed):
    guess = draft(list(map(text, samples)), may_grow=True)
    assert guess.spec.objection(text(is_allowed)) is None


@pytest.mark.parametrize(
    ("samples", "allowed", "refused"),
    [
        (["20 3", "45 11", "32 2"], "30 7", "30 9"),
        (["3 / 1.25 10.49 0.99", "2 / 4.75 2.31"], "2 / 1.10 2.00", "2 / 1.1 2.00"),
        (["3 / 6 / 2 9 / 5 1 4", "2 / 1 / 7 3"], "2 / 4 / 8 2", "2 / 4 8 / 2"),
        (["4 / 6 2 9 / 5 1 / 4", "3 / 1 7 / 3"], "3 / 4 8 / 2", "3 / 4 / 8 2"),
        (["2 / 4 13 / 9 7", "2 / 6 101 / 1 13"], "2 / 5 17 / 2 11", "2 / 5 15 / 2 11"),
        (["Sunny", "Rainy", "Cloudy"], "Rainy", "Sunyn"),
        (["3 / left / right / left", "2 / right / up"], "2 / up / left", "2 / up / felt"),
    ],
)
def test_a_guess_keeps_primes_places_triangles_and_words(samples, allowed, refused):
    written = read_spec(draft(list(map(text, samples))).text("the samples").encode())
    assert written.objection(text(allowed)) is None
    assert written.objection(text(refused))


def test_samples_with_no_usual_layout_are_refused_with_a_message():
    samples = ["2 / 1 4 1 1 4", "0 / 3 3", "2 / 1 7 5 7 7"]
    with pytest.raises(InputError, match="cannot be told from them"):
        draft(list(map(text, samples)))
