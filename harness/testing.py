"""For pytest users: Hypothesis strategies for an input.spec and for Against Mammoths.

Needs the extra `mammoth-harness[testing]`.
"""

from collections.abc import Callable

from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as draw_from

from harness.inputs.drawing.drawer import Drawer
from harness.inputs.language.reading import read_spec
from harness.inputs.shapes.blueprint import Blueprint
from harness.problems.mammoths.case import Case
from harness.problems.mammoths.problem import AgainstMammoths
from harness.problems.mammoths.validator import MAX_VALUE

__all__ = ["assert_solves", "cases", "inputs"]


def inputs(spec: str, max_size: int = 8) -> draw_from.SearchStrategy[str]:
    """Legal inputs of the input.spec with this text. They shrink towards small and plain ones.

    No list or string is longer than `max_size`, unless the rules ask for that.
    """
    drawer = Drawer(read_spec(spec.encode()))
    known = drawer.spec.vocabulary.shape_names
    shapes = {each: draw_from.sampled_from(known[each]) for each in drawer.analysis.aspects}
    shapes["sizes"] = draw_from.just("any-size")
    magnitudes = draw_from.sampled_from((1, 3, 10, 1000, None, None))
    blueprints = draw_from.builds(
        Blueprint, draw_from.fixed_dictionaries(shapes), draw_from.integers(1, max_size), magnitudes
    )
    drawings = draw_from.builds(drawer.draw, draw_from.integers(0, 1 << 32), blueprints)
    return drawings.map(lambda each: each.data.decode())


@draw_from.composite
def cases(draw: draw_from.DrawFn, max_planets: int = 5, max_value: int = MAX_VALUE) -> Case:
    """Valid cases, which shrink towards fewer planets and smaller numbers."""
    # Numbers on one small scale tie often; large ones are mostly near their limits.
    top = min(max_value, draw(draw_from.sampled_from((3, 10, 200, max_value))))
    near_top = draw_from.integers(max(top - 1, 0), top)
    number = draw_from.integers(0, top) | near_top
    humans = draw(
        draw_from.lists(draw_from.tuples(number, number), min_size=1, max_size=max_planets)
    )
    most_aliens = min(max_planets, len(humans) + 1)
    aliens = draw(
        draw_from.lists(draw_from.tuples(number, number), min_size=1, max_size=most_aliens)
    )
    years = number.map(lambda value: max(value, 1))
    return Case(humans, aliens, [[draw(years) for _ in aliens] for _ in humans])


def assert_solves(
    solve: Callable[[Case], object], *, max_planets: int = 5, examples: int = 500
) -> None:
    """Fails with the shrunk case unless `solve` gives the proved answer. The same every run."""
    __tracebackhide__ = True
    problem = AgainstMammoths()

    @settings(
        max_examples=examples,
        derandomize=True,
        database=None,
        deadline=None,
        report_multiple_bugs=False,
        suppress_health_check=list(HealthCheck),
    )
    @given(cases(max_planets))
    def check(case: Case) -> None:
        __tracebackhide__ = True
        expected, found = (problem.answer_line(each(case)) for each in (problem.solve, solve))
        if found != expected:
            raise AssertionError(
                f"expected {expected}, got {found} on this input:\n"
                f"{problem.write([case]).decode()}{problem.why_not(case, found)}"
            )

    check()
