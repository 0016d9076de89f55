"""Each aimed shape does to its algorithm what it is meant to. Steps are counted, not timed."""

import heapq
import random
from collections import Counter, defaultdict, deque

import pytest
from hypothesis import given, settings
from random_specs import specs
from shrink_target import lines_of

from harness.inputs.arguments import arguments_in, input_with
from harness.inputs.drawing.drawer import Drawer
from harness.inputs.language.reading import read_spec
from harness.inputs.shapes.blueprint import Blueprint
from harness.sources.spec_variations import first_guesses, neighbour

LIST = "n / a[n] / where / 1 <= n <= 3000 / 1 <= a <= 10^9"
EDGES = "n m / repeat m: /  u v w / where / 2 <= n <= 3000 / 1 <= m <= 6000 / 1 <= u, v <= n / 1 <= w <= 10^9"
GRAPH = f"{EDGES} / connected(u, v) / simple(u, v)"


def drawer(text):
    return Drawer(read_spec(text.replace(" / ", "\n").encode()))


def drawn(text, words, **more):
    made = drawer(text)
    blueprint = Blueprint(made.spec.vocabulary.shapes_named(words.split("+")), **more)
    drawing = made.draw(1, blueprint)
    assert drawing.blueprint == blueprint and made.spec.objection(drawing.data) is None
    return lines_of(drawing.data)


@settings(max_examples=25)
@given(specs())
def test_whatever_a_search_tries_is_legal_and_makes_arguments(text):
    made, rng = Drawer(read_spec(text.encode())), random.Random(1)
    guesses = first_guesses(made.analysis)
    for variation in rng.sample(guesses, min(4, len(guesses))):
        for _ in range(3):
            variation = neighbour(made.analysis, variation, rng.choice(guesses), rng)
            shapes = made.spec.vocabulary.shapes_named(variation.shapes)
            data = made.draw(1, Blueprint(shapes, 12, changes=variation.changes)).data
            assert made.spec.objection(data) is None, variation
    values = arguments_in(made.spec, data)
    if "one of:" not in text:  # Values do not say which line they are on, unless that has a name.
        assert arguments_in(made.spec, input_with(made.spec, values)) == values


@pytest.mark.parametrize("rule", ["1 <= n", "distinct(a)"])
def test_keys_share_a_bucket_of_the_table_that_was_asked_about(rule):
    keys = drawn(f"{LIST} / {rule}", "colliding-map-keys", bucket_counts=(11, 997, 2999, 7001))[1]
    assert len(set(keys)) == 3000 and {each % 2999 for each in keys} == {0}


@pytest.mark.parametrize("kind", ["set", "dict"])
def test_one_key_of_a_table_lies_at_the_end_of_a_long_path(kind):
    keys = drawn(LIST, f"colliding-{kind}-keys")[1]
    sought, others = keys[-1], [each for each in keys if each != keys[-1]]
    assert keys.count(sought) >= len(others) >= 1000
    if kind == "set":
        # A set lists its keys by their slots. Taking away any other key lets this one move up.
        place = list(set(keys)).index(sought)
        for gone in others[::100]:
            kept = [each for each in keys if each != gone]
            below = sum(each < gone for each in others)
            assert list(set(kept)).index(sought) == below != place
    else:
        slots = sought - 1
        slot, perturb, probes = sought % slots, sought, 0
        while slot in {each % slots for each in others[: probes + 1]}:
            perturb >>= 5
            slot, probes = (5 * slot + 1 + perturb) % slots, probes + 1
        assert probes >= len(others) and slots * 2 // 3 > len(others) > slots // 3


def test_thue_morse_words_have_one_hash():
    spec = 'n / repeat n: /  s / where / 1 <= n <= 9999 / letters(s, "a-z") / sum(len(s)) <= 80000'
    words = {line[0] for line in drawn(spec, "thue-morse")[1:]}

    def hashed(word, base):
        value = 0
        for letter in word.encode():
            value = (value * base + letter) % 2**64
        return value

    assert len(words) > 4 and all(len({hashed(e, b) for e in words}) == 1 for b in (31, 1_000_003))


def neighbours(lines, both_ways):
    near = defaultdict(list)
    for u, v, w in lines[1:]:
        near[u].append((v, w))
        if both_ways:
            near[v].append((u, w))
    return near


def spfa_steps(lines):
    near, best, waiting, steps = neighbours(lines, True), {1: 0}, deque([1]), 0
    while waiting:
        u, steps = waiting.popleft(), steps + 1
        for v, w in near[u]:
            if best[u] + w < best.get(v, 1e30):
                best[v] = best[u] + w
                if v not in waiting:
                    waiting.append(v)
    return steps


def careless_dijkstra_steps(lines):
    near, best, heap, steps = neighbours(lines, False), {1: 0}, [(0, 1)], 0
    while heap:
        u = heapq.heappop(heap)[1]
        for v, w in near[u]:
            steps += 1
            if best[u] + w < best.get(v, 1e30):
                best[v] = best[u] + w
                heapq.heappush(heap, (best[v], v))
    return steps


def union_steps(lines, turn):
    """Each edge joins two sets, with no compression and no ranks, the first or the second above."""
    above, steps = {}, 0
    for ends in lines[1:3000]:
        roots = []
        for vertex in ends[:2][::turn]:
            while vertex in above:
                vertex, steps = above[vertex], steps + 1
            roots.append(vertex)
        if roots[0] != roots[1]:
            above[roots[0]] = roots[1]
    return steps


@pytest.mark.parametrize(
    ("spec", "shape", "steps"),
    [
        (GRAPH, "narrow-grid", spfa_steps),
        (EDGES, "funnel", careless_dijkstra_steps),
        (EDGES, "chain", lambda lines: union_steps(lines, 1)),
        (EDGES, "chain+backwards", lambda lines: union_steps(lines, 1)),
    ],
    ids=["SPFA", "Dijkstra", "union-find", "union-find from the end"],
)
def test_a_graph_makes_its_algorithm_slow(spec, shape, steps):
    assert steps(drawn(spec, shape)) > 8 * steps(drawn(spec, "sparse"))


@pytest.mark.parametrize(
    ("shape", "size", "sizes"),
    [
        ("random", None, [3000, 6000]),
        ("random", 600, [361, 600]),
        ("sparse", 600, [300, 600]),
        ("many-edges", None, [334, 6000]),
        ("dense", None, [111, 6000]),
        ("dense+sparse", 600, [300, 600]),
    ],
)
def test_the_numbers_of_vertices_and_edges(shape, size, sizes):
    assert drawn(GRAPH, shape, size=size)[0] == sizes


@pytest.mark.parametrize("rule", ["u != v", "u < v", "u <= v", "distinct(u, v)"])
def test_two_names_that_index_one_range_take_a_graphs_shape(rule):
    spec = f"n m / repeat m: /  u v / where / 2 <= n <= 50 / 1 <= m < n / 1 <= u, v <= n / {rule}"
    assert (
        Counter(end for edge in drawn(spec, "star")[1:] for end in edge).most_common(1)[0][1] == 49
    )


def test_queries_beside_a_tree_take_a_shape_only_by_their_own_name():
    spec = "n / repeat n - 1: /  u v / repeat n - 1: /  x y / where / 2 <= n <= 9 / 1 <= u, v, x, y <= n / tree(u, v)"
    path = [[vertex, vertex + 1] for vertex in range(1, 9)]
    lines = drawn(spec, "path+in-order")
    assert lines[1:9] == path != lines[9:]
    assert drawn(spec, "x=path+in-order")[9:] == path


def test_each_name_may_have_a_shape_of_its_own():
    spec = "n / a[n] / b[n] / where / n = 9 / 0 <= a, b <= 99"
    _, a, b = drawn(spec, "descending+b=ascending+a=near-largest")
    assert a == sorted(a, reverse=True) and min(a) > 95 and b == sorted(b) and b[0] < 95


def test_a_change_keeps_the_rest_and_means_the_same_at_any_size():
    changed = 0
    for change in range(40):
        stretches = []
        for size in (100, 1000):
            before, after = (
                drawn(LIST, "ascending", size=size, changes=e)[1] for e in ((), (change,))
            )
            places = [at / size for at in range(size) if before[at] != after[at]]
            stretches.append(places[:1] + places[-1:])
        if all(stretches):
            changed += 1
            assert stretches[0] == pytest.approx(stretches[1], abs=0.03)
    assert changed > 20
