"""Each pass alone takes the step of its docstring's example."""

import random

import pytest
from shrink_target import Target, text

from harness import CaseProblem
from harness.building.loading import load_program
from harness.guessing.learning import learn
from harness.plugins.registry import Registry
from harness.problems import case_passes
from harness.running.runner import Runner, Setup
from harness.shrinking import choices, passes
from harness.sources.programs import ProgramSource

RANDOM = random.Random(1)
ARRAYS = learn(
    [
        text(f"{n} / {' '.join(str(RANDOM.randint(1, 999)) for _ in range(n))}")
        for n in [*range(1, 9)] * 30
    ]
)
STEPS = {
    "drop_stretches": ("4 / 7 1 9 9", lambda a: a.count(9) == 2, "2 / 9 9"),
    "drop_pairs": ("3 / 4 9 5", lambda a: len(a) % 2 and 9 in a, "1 / 9"),
    "make_all_simplest": ("3 / 7 3 9", lambda a: True, "3 / 1 1 1"),
    "rank_numbers": ("3 / 70 30 70", lambda a: a[0] == a[2] > a[1], "3 / 2 1 2"),
    "simplify_each_field": ("6 / 8 9 4 5 7 6", lambda a: a[3:] == [5, 7, 6], "6 / 1 1 1 5 7 6"),
    "lower_equal_values": ("3 / 9 500 9", lambda a: a[0] == a[2] >= 3, "3 / 3 500 3"),
    "lower_each_value": ("2 / 1 900", lambda a: a[1] > 500, "2 / 1 501"),
    "lower_pairs": ("2 / 40 47", lambda a: a[1] - a[0] == 7, "2 / 1 8"),
    "pour_into_neighbours": ("3 / 83 7 10", lambda a: sum(a) == 100 and a[0] > 1, "3 / 2 1 97"),
    "shake": ("3 / 1 2 3", lambda a: sum(a) == 6 and max(a) < 4 + (len(a) == 2), "2 / "),
}
PASSES = {each.__name__: each for some in passes.ROUNDS for each in some}


@pytest.mark.parametrize("name", sorted({*STEPS, *PASSES}))
def test_a_pass_over_the_layout(name):
    start, fails, end = STEPS[name]
    PASSES[name](target := Target(text(start), lambda lines: fails(lines[1]), ARRAYS))
    assert str(target).startswith(end) and str(target) != start


class Numbers(CaseProblem):
    def read(self, stream):
        return map(int, stream.read().split())

    def write(self, numbers):
        return text(" ".join(map(str, numbers)))

    def simpler(self, case):
        return range(case)


@pytest.mark.parametrize(("name", "end"), [("drop_cases", "9"), ("simplify_each_case", "0 6 0")])
def test_a_pass_over_cases(name, end):
    getattr(case_passes, name)(
        Numbers(), target := Target(text("3 9 4"), lambda lines: max(lines[0]) > 5, None)
    )
    assert str(target) == end


def test_try_other_seeds():
    target = Target(text("1 2 3 4"), lambda lines: 3 in lines[0], None)
    choices.try_other_seeds([text("1 2 3"), text("1"), text("3 9")], target)
    assert str(target) == "3 9"


def test_simplify_draws(here):
    source = here.write("g.py", "import random; print(7 * random.randint(1, 50))")
    call = ProgramSource(load_program(here.path / source, Registry().languages())).generator_call(
        1, None
    )
    with Runner(Setup()) as runner:
        target = Target(runner.run(call).output, lambda lines: True, None)
        assert str(target) != "7"
        choices.simplify_draws(runner, call, target)
    assert str(target) == "7"
