"""Each reader here is strict, so a step that broke the shape would raise."""

import random

import pytest
from shrink_target import Target

from harness.guessing.learning import learn
from harness.shrinking.passes import simplify_text


def shrunk(rows, fails):
    """From this one input alone, as with --input."""
    start = "".join(" ".join(map(str, row)) + "\n" for row in rows).encode()
    simplify_text(target := Target(start, fails, learn([start])))
    return str(target)


def has_duplicate(values):
    return len(set(values)) < len(values)


@pytest.fixture(params=range(8))
def some(request):
    rng = random.Random(request.param)
    return lambda count, top=1000: [rng.randint(1, top) for _ in range(count)]


@pytest.mark.parametrize("top", [10, 50, 1000])
def test_an_array_after_its_length(some, top):
    def fails(lines):
        (count,), values = lines
        assert count == len(values)
        return has_duplicate(values)

    values = some(49, top)
    assert shrunk([[50], [*values, values[7]]], fails) == "2 / 1 1"


def test_a_length_on_the_same_line(some):
    def fails(lines):
        ((count, *values),) = lines
        assert count == len(values)
        return 5000 in values

    assert shrunk([[21, *some(10), 5000, *some(10)]], fails) == "1 5000"


def test_one_number_a_line(some):
    def fails(lines):
        assert lines[0] == [len(lines) - 1]
        return [5000] in lines[1:]

    assert shrunk([[12], *zip([*some(11, 9), 5000])], fails) == "1 / 5000"


def test_parallel_arrays_and_queries(some):
    def fails(lines):
        (count, queries), left, right, *rest = lines
        assert count == len(left) == len(right) and [len(each) for each in rest] == [2] * queries
        return 5000 in right

    rows = [[8, 5], some(8), [*some(7), 5000], *(some(2, 8) for _ in range(5))]
    assert shrunk(rows, fails) == "1 1 / 1 / 5000 / 1 1"


def test_a_matrix(some):
    def fails(lines):
        (height, width), *rows = lines
        assert [len(row) for row in rows] == [width] * height
        return any(5000 in row for row in rows)

    assert shrunk([[6, 9], *(some(9) for _ in range(5)), [*some(8), 5000]], fails) == "1 1 / 5000"


def test_a_grid_of_letters():
    def fails(lines):
        (height, width), *rows = lines
        assert [len(row) for (row,) in rows] == [width] * height
        return any("#" in row for (row,) in rows)

    assert shrunk([[4, 5], ["....."], ["...#."], ["....."], ["....."]], fails) == "1 1 / #"


def test_several_tests(some):
    def fails(lines):
        (tests,), *rest = lines
        assert [[len(values)] for values in rest[1::2]] == rest[::2] and len(rest) == 2 * tests
        return any(5000 in values for values in rest[1::2])

    arrays = [some(length, 9) for length in some(9, 6)] + [[*some(5), 5000]]
    assert (
        shrunk([[10], *(row for each in arrays for row in ([len(each)], each))], fails)
        == "1 / 1 / 5000"
    )


def test_several_tests_with_rows(some):
    def fails(lines):
        (tests,), *rest = lines
        for _ in range(tests):
            (length, queries), values, *rest = rest
            assert len(values) == length and [len(row) for row in rest[:queries]] == [2] * queries
            rest = rest[queries:]
        assert not rest
        return any(5000 in line for line in lines)

    rows = [[30]]
    for length, queries in zip(some(29, 7), some(29, 5), strict=True):
        rows += [[length, queries], some(length, 9), *(some(2, 9) for _ in range(queries))]
    rows += [[5, 3], [*some(4), 5000], [1, 2], [3, 4], [1, 5]]
    assert shrunk(rows, fails) == "1 / 1 1 / 5000 / 1 1"


def test_a_graph_keeps_its_edges_within_its_vertices(some):
    def fails(lines):
        (vertices, count), *edges = lines
        assert len(edges) == count and all(1 <= end <= vertices for edge in edges for end in edge)
        return any(start > end for start, end in edges)

    assert shrunk([[9, 14], [9, 3], *(some(2, 9) for _ in range(13))], fails) == "2 1 / 2 1"


def test_a_string_after_its_length():
    def fails(lines):
        (length,), (text,) = lines
        assert len(text) == length
        return "ab" in text

    assert shrunk([[10], ["cccccabccc"]], fails) == "2 / ab"


def test_lines_until_the_end_of_input(some):
    rows = [*(some(2) for _ in range(9)), [5000, 5000]]

    def fails(lines):
        return [5000, 5000] in lines

    assert shrunk(rows, fails) == "5000 5000"


def test_a_fault_that_needs_an_exact_total(some):
    values = some(30)

    def fails(lines):
        (count,), items = lines
        assert count == len(items)
        return sum(items) == sum(values)

    assert shrunk([[31], [*values, 0]], fails) == f"1 / {sum(values)}"
