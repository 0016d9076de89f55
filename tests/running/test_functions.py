"""Python functions as solvers: what they get, what their output is, and how they are timed."""

import pytest
from support import need

LIST = "n\na[n]\nwhere\n1 <= n <= 60\n-100 <= a <= 100\n"
ONE_ROW = ("-g", "input.spec:random", "--repeat", 1)
WAYS_TO_SORT = """
    import functools, sys
    import numpy

    def as_list(a): return sorted(a)
    def as_tuple(a, n): return tuple(sorted(a))
    def as_array(a): return numpy.sort(numpy.array(a))
    def as_rows(a): return [[x] for x in sorted(a)] + [[]]
    def as_text(a): return " ".join(map(str, sorted(a)))
    def as_pairs(a): return {min(a): sorted(a)[1:]}
    def lazily(a): yield from sorted(a)
    def in_place(a): a.sort()
    def prints(a): print(*sorted(a))
    def prints_and_ends(a): print(*sorted(a)); sys.exit()
    def chats(a): print("thinking"); return sorted(a)
    def reads(): input(); print(*sorted(map(int, input().split())))
    def with_a_default(a, key=None, *, n): return sorted(a, key=key)[:n]
    def by_place(a, /): return sorted(a)
    shorter = lambda a: sorted(a)
    partly = functools.partial(with_a_default, key=None)
    def _logged(f): return functools.wraps(f)(lambda *arguments: f(*arguments))
    @_logged
    def decorated(a): return sorted(a)
    def forgets(a): sorted(a)
    def raises(a): return a[99]
    class NoFunction: pass
    print("loading")
    if __name__ == "__main__": raise SystemExit(1)
"""


def verdicts(document):
    return {e["solver"].partition(":")[2]: e["verdict"] for e in document["submissions"]}


def test_every_way_to_give_a_result(here, anywhere):
    here.tree(".", {"input.spec": LIST, "sorts.py": WAYS_TO_SORT})
    tests = here.tests(("3\n5 -1 2\n", "-1 2 5\n"))
    judged = here.json("judge", "sorts.py:*", "--tests", tests, *anywhere, code=1)
    found = verdicts(judged)
    assert (found.pop("forgets"), found.pop("raises")) == ("WA", "RTE")
    assert len(found) == 17 and set(found.values()) == {"AC"}, found
    crash = judged["submissions"][-1]["tests"][0]
    assert crash["message"] == "raised IndexError: list index out of range"
    assert '"sorts.py", line' in crash["stderr"] and "harness_call" not in crash["stderr"]


def test_arguments_follow_the_layout(here):
    spec = """
        t
        repeat t:
            s x
            repeat 2:
                one of kind:
                    "add" v
                    2 l r
        where
        1 <= t, v, l, r <= 9
        letters(s, "01")
        len(s) <= 9
        decimals(x, 2)
        0 <= x <= 9
    """
    shows = "def show(r, kind, s, x, v): return repr([r, kind, s, x, v]).replace(' ', '')"
    here.tree(".", {"input.spec": spec, "f.py": shows, "a.in": "1\n010 1.5\nadd 7\n2 3 4\n"})
    printed = here.run("run", "f.py:show", "a.in").stdout
    assert printed == "[[[None,4]],[['add',2]],['010'],[1.5],[[7,None]]]\n"


@pytest.mark.parametrize(
    ("source", "word", "said"),
    [
        ("def f(n, items): pass", "f.py:f", "parameter items, which is no name of input.spec. Its names are n, a."),
        ("def f(a): pass\ndef merge(left): pass", "f.py:*", "start its name with an underscore"),
        ("def total(a): pass", "f.py:totl", "did you mean 'total'?"),
        ("from math import gcd", "f.py:*", "defines no public function"),
        ("def f(*numbers): pass", "f.py:f", "names none of its parameters"),
        ("", "g.py:f", "g.py does not exist"),
    ],
)  # fmt: skip
def test_a_slip_is_named(here, source, word, said):
    here.tree(".", {"input.spec": LIST, "f.py": source})
    assert said in here.error("compare", word, *ONE_ROW)


def test_a_function_needs_a_spec_whose_layout_its_tests_have(here):
    arguments = ("judge", here.write("f.py", "def f(a): return a") + ":f", "--tests")
    assert "input.spec" in here.error(*arguments, here.tests(("2\n1\n", "1\n")))
    here.write("input.spec", LIST)
    assert "does not have the layout of input.spec" in here.run(*arguments, "tests", code=3).stdout


def test_a_file_that_cannot_be_imported_costs_no_other_its_verdict(here):
    files = {"ann.py": "def f(a): return sum(a)", "bob.py": "def f(a:", "cy.py": "n = input()"}
    here.tree(".", {"input.spec": LIST, **files})
    words = [f"{each}:f" for each in files]
    judged = here.json("judge", *words, "--tests", here.tests(("1\n4\n", "4\n")), code=1)
    assert [each["verdict"] for each in judged["submissions"]] == ["AC", "CE", "CE"]
    assert "__main__" in judged["submissions"][2]["message"]


def test_a_function_is_confined_from_its_import_on(here):
    source = f"""
        def _mark():
            try:
                open("{here.path}/marker", "w")
            except OSError:
                pass
        _mark()
        def f(a): _mark(); return 1
    """
    here.tree(".", {"input.spec": LIST, "f.py": source})
    here.run("compare", "f.py:f", *ONE_ROW)
    assert not (here.path / "marker").exists()


def test_no_call_finds_what_an_earlier_one_has_left(here):
    """Each of these sleeps unless it meets the traces of another call."""
    source = """
        import functools, time
        import helper
        seen = []
        def _slow(): time.sleep(0.001)
        @functools.cache
        def cached(n): _slow(); return 1
        def remembers(a): seen or _slow(); seen.append(1); return 1
        def by_default(a, memo=[]): memo or _slow(); memo.append(1); return 1
        def in_a_helper(a): helper.seen or _slow(); helper.seen.append(1); return 1
        def marks(a): a[0] == 999 or _slow(); a[0] = 999; return 1
        def lazily(a): _slow(); yield 1
    """
    here.tree(".", {"input.spec": LIST, "f.py": source, "helper.py": "seen = []"})
    result = here.json("compare", "f.py:*", "-g", "input.spec:random", "--repeat", 3)
    assert (result["timed"], result["timed_call"], len(result["results"])) == (
        "solving",
        "repeated",
        6,
    )
    assert all(min(each["samples"]) >= 0.001 for each in result["results"]), result["results"]


def test_only_the_call_is_timed_unless_a_program_takes_part(here):
    source = "import time\ntime.sleep(0.6)\ndef f(a): return 1"
    here.tree(".", {"input.spec": LIST, "f.py": source, "one.py": "print(1)"})
    assert here.json("compare", "f.py:f", *ONE_ROW)["results"][0]["seconds"] < 0.6
    mixed = here.json("compare", "f.py:f", "one.py", *ONE_ROW)
    assert mixed["timed"] == "whole process" and mixed["results"][0]["seconds"] >= 0.6


def test_stress_takes_one_function_of_a_file_as_the_reference(here, anywhere):
    source = """
        def running(a):
            best = here = 0
            for x in a:
                here = max(here + x, 0)
                best = max(best, here)
            return best
        def every_run(n, a): return max(sum(a[i:j + 1]) for j in range(n) for i in range(j + 1))
    """
    # The file has the name of a module of Python's own.
    here.tree(".", {"input.spec": LIST, "json.py": source})
    arguments = ("stress", "json.py:*", "--reference", "json.py:every_run", "--seed", 1)
    result = here.json(*arguments, *anywhere, code=1)
    assert (result["solver"], result["failure"]["input"]) == ("json.py:running", "1\n-1\n")


def test_a_function_under_pypy(here):
    need("pypy3")
    source = "#!/usr/bin/env pypy3\nimport sys\ndef f(a): return sys.implementation.name, sum(a)"
    here.tree(".", {"input.spec": LIST, "f.py": source, "a.in": "2\n3 4\n"})
    assert here.run("run", "f.py:f", "a.in").stdout == "pypy 7\n"
    assert here.json("compare", "f.py:f", *ONE_ROW)["results"][0]["verdict"] == "AC"


PLUGIN = """
    import harness
    def largest(a): return max(a)
    def last(a): return a[-1]
    @harness.hookimpl
    def harness_strategies(): return [harness.Strategy(f.__name__, f, "plain") for f in (largest, last)]
    @harness.hookimpl
    def harness_generators():
        made = {
            "as-text": lambda rng, size: "2\\n1 7",
            "as-lines": lambda rng, size: (2, [1, 7]),
            "by-names": lambda rng, size: {"a": [1, 7]},
            "bare": lambda rng, size: rng.integers(7, 8, 1),
            "falling": lambda rng, size: {"a": range(size, 0, -1)},
            "odd": lambda rng, size: {"b": 1},
        }
        return [harness.Generator(name, make, "plain") for name, make in made.items()]
"""


def test_a_plugin_serves_a_users_own_problem(here, anywhere):
    here.tree(".", {"input.spec": LIST, "p.py": PLUGIN})
    plugin = ("--plugin", "p.py")
    drawn = [here.run(*plugin, "generate", e).stdout for e in ("as-text", "as-lines", "by-names")]
    assert drawn == ["2\n1 7\n"] * 3 and here.run(*plugin, "generate", "bare").stdout == "1\n7\n"
    assert "has no name 'b'" in here.error(*plugin, "generate", "odd", code=3)
    options = ("-g", "by-names", "-g", "falling", "--size", 3, "--reference", "largest", *anywhere)
    rows = here.json(*plugin, "compare", "largest", "last", *options, "--repeat", 1, code=1)
    assert [each["verdict"] for each in rows["results"]] == ["AC", "AC", "AC", "WA"]
