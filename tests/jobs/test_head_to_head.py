"""`compare`, `scale` and `stress` on a user's own problem: worst cases, votes, scores and sizes."""

import shlex

import pytest
from support import need

LIST = "n\na[n]\nwhere\n20 <= n <= 4000\n1 <= a <= 10^6\n"
GRAPH = "n m\nrepeat m:\n  u v\nwhere\n2 <= n <= 100\n1 <= m <= 1000\n1 <= u, v <= n\n"
SUMS = """
    def steady(a): return sum(a)
    def touchy(a):
        while len(a) > 20 and a[0] > a[-1] and a == sorted(a, reverse=True):
            pass
        return sum(a)
"""
ONE_ROW = ("-g", "input.spec:random", "--repeat", 1)


def values_in(path):
    return list(map(int, path.read_text().split()))[1:]


def test_a_worst_case_is_found_confirmed_and_saved(here, anywhere):
    here.tree(".", {"input.spec": LIST, "f.py": SUMS})
    options = ("--time-limit", 0.5, "--seconds", 8, "--out", "worst", *anywhere)
    result = here.json("compare", "f.py:*", *options, code=1)
    steady, touchy = result["worst"]
    assert (steady["verdict"], touchy["verdict"], touchy["seconds"]) == ("AC", "TLE", 0.5)
    values = values_in(here.path / touchy["saved"])
    assert len(values) == 4000 and values == sorted(values, reverse=True)
    assert result["sizes"][touchy["generator"]] == {"n": 4000}
    rows = [each for each in result["results"] if each["generator"] == touchy["generator"]]
    assert [(each["verdict"], each["stopped_at"]) for each in rows] == [("AC", None), ("TLE", 0.5)]
    assert [each["solver"] for each in result["overall"]] == ["f.py:steady", "f.py:touchy"]
    assert len(set(result["inputs"].values())) == len(result["inputs"])
    again = here.json(*shlex.split(rows[1]["reproduce"])[1:], "--repeat", 1, code=1)
    assert list(again["inputs"].values()) == [result["inputs"][touchy["generator"]]]


def test_the_screen_names_what_went_untried(here):
    source = "import time\ndef slow(a): time.sleep(0.03); return 1\ndef quick(a): return 1"
    here.tree(".", {"input.spec": LIST, "f.py": source})
    lines = here.run("compare", "f.py:*", "--seconds", 0.5).stdout.splitlines()
    assert len(lines) <= 20
    assert any(each.startswith("Not tried at this size") for each in lines)


def test_a_fault_on_an_edge_case_is_shown_on_a_small_input(here):
    source = "def one(a): return max(a)\ndef two(a): return sorted(a)[-1]\ndef bad(a): return max(a) * (len(a) > 1)"
    here.tree(".", {"input.spec": LIST.replace("20 <=", "1 <="), "f.py": source})
    printed = here.run("compare", "f.py:*", "--seconds", 4, code=1).stdout
    assert "f.py:bad: WA on input.spec:smallest at size 8" in printed and "the majority" in printed


def test_stress_searches_for_a_time_out_as_slowest_does(here):
    source = SUMS.replace(
        "a[0] > a[-1] and a == sorted(a, reverse=True)", "a[::2] == sorted(a)[: len(a[::2])]"
    ).replace("len(a) > 20", "len(a) > 20 and len(set(a)) > 9")
    here.tree(".", {"input.spec": LIST, "f.py": source})
    options = ("--time-limit", 0.3, "--shrink-seconds", 0, "--seed", 1)
    result = here.json("stress", "f.py:*", "--slowest", "--cases", 30, *options, code=1)
    steady, touchy = result["results"]
    assert steady["slowest"]["saved"] and touchy["failure"]["verdict"] == "TLE"
    assert "inwards" in touchy["failure"]["origin"] and result["solver"] == "f.py:touchy"
    failure = here.json("stress", "f.py:touchy", "--out", "other", *options, code=1)["failure"]
    assert (failure["verdict"], failure["validity"]) == ("TLE", "validated")


def test_the_compiler_is_asked_how_its_tables_grow(here):
    need("g++")
    source = """
        #include <cstdio>
        #include <unordered_map>
        int main() {
            std::unordered_map<long long, int> seen;
            long long x;
            unsigned long longest = 0;
            for (scanf("%lld", &x); scanf("%lld", &x) == 1;) {
                seen[x]++;
                longest = std::max<unsigned long>(longest, seen.bucket_size(seen.bucket(x)));
            }
            fprintf(stderr, "longest=%lu\\n", longest);
        }
    """
    here.tree(".", {"input.spec": LIST.replace("10^6", "10^9"), "a.cpp": source})
    rows = here.json("compare", "a.cpp", "-g", "input.spec:colliding-map-keys", *ONE_ROW)["results"]
    assert rows[0]["metrics"]["longest"] > 2000 > 20 > rows[1]["metrics"]["longest"]


@pytest.mark.parametrize(
    ("outputs", "verdicts", "said"),
    [
        ("7 3 3", "WA AC AC", "the majority"),
        ("3.0001 3 7", "AC AC WA", "the majority"),
        ("3 7 7 3", "AC WA WA AC", "It is a tie between"),
    ],
)
def test_the_majority_is_taken_as_right(here, outputs, verdicts, said):
    words = [here.write(f"{at}.py", f"print({e})") for at, e in enumerate(outputs.split())]
    options = ("--input", here.write("a.in", "1"), "--problem", "plain", "--float-tolerance", 0.01)
    rows = here.json("compare", *words, *options, "--repeat", 1, code=1)["results"]
    assert [each["verdict"] for each in rows] == verdicts.split()
    assert {each["is_tied"] for each in rows} == {"tie" in said}
    assert said in here.run("compare", *words, *options, "--repeat", 1, code=1).stdout


COUNTS = """
    def by_change(a): return 1 + sum(x != y for x, y in zip(a, a[1:]))
    def by_set(a): return len(set(a))
    def crashes(a): return 1 // 0
    def by_dict(a): return len(dict.fromkeys(a))
"""


def test_stress_lets_the_majority_stand_in_for_a_reference(here, anywhere):
    here.tree(".", {"input.spec": "n\na[n]\nwhere\n1 <= n <= 9\n1 <= a <= 9\n", "f.py": COUNTS})
    result = here.json("stress", "f.py:*", "--cases", 200, "--seed", 1, *anywhere, code=1)
    failures = [each["failure"] and each["failure"]["verdict"] for each in result["results"]]
    assert failures == ["WA", None, "RTE", None] and result["solver"] == "f.py:by_change"
    assert result["failure"]["input"] == "3\n1 2 1\n"


@pytest.mark.parametrize("first", ["by_set", "by_change"])
def test_stress_blames_no_solver_for_the_fault_of_another(here, first):
    here.tree(".", {"input.spec": "n\na[n]\nwhere\n1 <= n <= 9\n1 <= a <= 9\n", "f.py": COUNTS})
    options = ("--cases", 200, "--seed", 1, "--shrink-seconds", 0)
    names = dict.fromkeys([first, "by_change", "by_set", "by_dict"])
    printed = here.run("stress", *(f"f.py:{each}" for each in names), *options, code=1).stdout
    assert printed.endswith("1 of 3 failed: f.py:by_change.\n")
    printed = here.run("stress", "f.py:by_set", "f.py:by_change", *options, code=1).stdout
    assert "It is a tie between f.py:by_set and f.py:by_change" in printed


PICKS = "def first(a): return a[0]\ndef most(a): return max(a)\ndef cheats(a): return 10**7"
SCORERS = {
    "score": """
        import sys
        picked = open(sys.argv[2]).read().strip()
        if picked not in open(sys.argv[1]).read().split()[1:]:
            print("it is not in the list")
            picked = 0
        print(f"Score = {picked}")
    """,
    "icpc": """
        import sys
        picked = input()
        open(sys.argv[3] + "/score.txt", "w").write(picked)
        sys.exit(42 + (picked not in open(sys.argv[1]).read().split()[1:]))
    """,
    "testlib": """
        import sys  # As testlib would.
        picked = open(sys.argv[2]).read().strip()
        print("points", picked, file=sys.stderr)
        sys.exit(7 if picked in open(sys.argv[1]).read().split()[1:] else 1)
    """,
}


@pytest.mark.parametrize("kind", SCORERS)
@pytest.mark.parametrize(
    ("goal", "order"), [("maximize", "most first"), ("minimize", "first most")]
)
def test_heuristics_are_ranked_by_their_scores(here, kind, goal, order):
    here.tree(".", {"input.spec": LIST, "f.py": PICKS, "judge.py": SCORERS[kind]})
    options = ("--checker", "judge.py", f"--{goal}", "--seeds", 12, "--size", 30)
    result = here.json("compare", "f.py:*", *options, code=1)
    best, second, last = result["overall"]
    assert [e["solver"][5:] for e in result["overall"]] == [*order.split(), "cheats"]
    assert (best["relative_score"], best["wins"], len(result["inputs"])) == (1, 12, 12)
    assert 0 == last["relative_score"] < second["relative_score"] < 1 and second["clearly_worse"]
    assert all(each["score"] for each in result["results"] if each["verdict"] == "AC")


def test_scores_on_a_cluster_equal_the_local_ones(here, address):
    here.tree(".", {"input.spec": LIST, "f.py": PICKS, "judge.py": SCORERS["score"]})
    arguments = ("compare", "f.py:most", "f.py:first", "--checker", "judge.py", "--maximize")
    scores = [
        [
            (e["generator"], e["score"])
            for e in here.json(*arguments, "--seeds", 4, *more)["results"]
        ]
        for more in ((), ("--cluster", address))
    ]
    assert scores[0] == scores[1] and len(scores[0]) == 8


def test_a_ranking_by_score_needs_scores(here):
    here.tree(".", {"input.spec": LIST, "f.py": SUMS})
    assert "Score = N" in here.error("compare", "f.py:steady", "--maximize", "--seeds", 1)
    assert "not both" in here.error("compare", "f.py:steady", "--maximize", "--minimize")


def test_one_source_enters_with_each_flags_and_small_memory_shows(here):
    body = 'for (unsigned i = 0; i < sizeof table; i += 512) table[i] = 1; fprintf(stderr, "mb=%d, x=1.5\\nnot a metric=2\\n", MB);'
    source = here.c(body, "static volatile char table[MB << 20];")
    here.write("input.spec", LIST)
    arguments = ("compare", source, "--flags", "-DMB=1", "--flags", "-DMB=9", *ONE_ROW)
    one, nine = here.json(*arguments)["results"]
    assert (one["solver"], nine["metrics"]) == ("program.c:-DMB=1", {"mb": 9, "x": 1.5})
    assert one["memory_bytes"] < 4 << 20 and nine["memory_bytes"] - one["memory_bytes"] > 7 << 20
    assert here.json("compare", one["solver"], *ONE_ROW)["results"][0]["metrics"]["mb"] == 1


@pytest.mark.parametrize(
    "ending", ["pass", "exit(3)", "os.abort()", "time.sleep(9)", "x = b'x' * 10**9"]
)
def test_a_weighed_run_ends_as_a_plain_one_does(here, ending):
    source = here.write(
        "a.py", f"import os, time\nprint(input(), sorted(os.listdir('/proc/self/fd')))\n{ending}"
    )
    # A virtual machine may take over half a second to fill the memory, so only a sleep is cut short.
    limit = 0.5 if "sleep" in ending else 10
    options = ("--tests", here.tests(("x\n", "x ['0', '1', '2', '3']\n")), "--time-limit", limit)
    (plain,) = here.json("judge", source, *options, code=None)["submissions"]
    (weighed,) = here.json("compare", source, *options, "--repeat", 1, code=None)["results"]
    assert (weighed["verdict"], weighed["message"]) == (plain["verdict"], plain["message"])
    assert (plain["verdict"] == "AC") == (ending == "pass")


def test_cpu_time_is_shown_where_the_wall_clock_is_ahead(here):
    here.tree(".", {"input.spec": LIST, "f.py": "import time\ndef f(a): time.sleep(0.05)"})
    printed = here.run("compare", "f.py:f", *ONE_ROW).stdout
    assert " CPU " in printed and "the machine is busy" in printed


def test_set_adds_a_rule_wherever_a_spec_is_drawn_from(here):
    source = "def f(n, m): assert m == 4 * n"
    here.tree(".", {"input.spec": GRAPH, "f.py": source, "tests/1.in": "2 1\n1 2\n"})
    rule = ("--set", "m = 4*n")
    assert here.run("generate", "input.spec:path", *rule).stdout.startswith("100 400\n")
    here.run("compare", "f.py:f", *ONE_ROW, *rule)
    here.run("scale", "f.py:f", *ONE_ROW, *rule)
    here.run("stress", "f.py:f", "--cases", 50, *rule)
    assert "n == 5000 (--set)" in here.error("generate", "input.spec", "--set", "n = 5000")
    assert "error: --set: " in here.error("generate", "input.spec", "--set", "k = 1")
    assert "none is drawn from" in here.error("generate", "product", *rule)


def test_each_size_gets_its_row(here):
    here.tree(".", {"input.spec": LIST, "f.py": SUMS})
    sizes = here.json("compare", "f.py:steady", *ONE_ROW, "--size", 30, "--size", 99)["sizes"]
    assert sizes == {"input.spec:random": {"n": 99}, "input.spec:random at size 30": {"n": 30}}


SHOWS = "import sys\ndef f({0}): print('seen=%d' % {1}, file=sys.stderr)"


@pytest.mark.parametrize(
    ("spec", "source", "options", "top"),
    [
        (GRAPH, SHOWS.format("m", "m"), ("--vary", "m"), 1000),
        (GRAPH + "n % 7 = 0\n", SHOWS.format("n", "n"), ("--vary", "n"), 98),
        ('s\nwhere\nletters(s, "ab")\nlen(s) <= 500', SHOWS.format("s", "len(s)"), ("--vary", "s"), 500),
        ("n\nwhere\n1 <= n <= 10^18\n", SHOWS.format("n", "n"), (), 10**18),
    ],
    ids=["edges", "with gaps", "a string", "one number"],
)  # fmt: skip
def test_a_ladder_raises_one_name(here, spec, source, options, top):
    here.tree(".", {"input.spec": spec, "f.py": source})
    result = here.json("scale", "f.py:f", *ONE_ROW, *options)
    (curve,) = result["curves"]
    assert [each["metrics"]["seen"] for each in curve["points"]] == result["sizes"]
    assert result["sizes"][-1] == top and len(result["sizes"]) >= 6
    assert curve["metric_exponents"] == {"seen": 1}


def test_scale_draws_each_generator_and_each_worst_shape(here, anywhere):
    here.tree(".", {"input.spec": LIST, "f.py": SUMS})
    options = ("-g", "input.spec", "-g", "input.spec:ascending", "--time-limit", 0.3, "--repeat", 1)
    curves = here.json("scale", "f.py:*", *options, *anywhere)["curves"]
    found = [(e["solver"][5:], e["generator"][11:], e["verdict"]) for e in curves]
    named = [(f, shape, "AC") for shape in ("random", "ascending") for f in ("steady", "touchy")]
    assert found[:4] == named
    # Only a falling list is slow. The search may reach one by its shape or by local changes.
    ((solver, generator, verdict),) = [each for each in found[4:] if each[2] != "AC"]
    assert (solver, verdict) == ("touchy", "TLE")
    assert generator == "descending" or "change" in generator
    assert "no number of input.spec is named 'k'" in here.error("scale", "f.py:*", "--vary", "k")


def test_a_hang_on_the_smallest_input_is_not_lost(here):
    source = "def one(a): return 1\ndef hangs(a):\n    while len(a) == 1: pass\n    return 1"
    here.tree(".", {"input.spec": LIST.replace("20 <=", "1 <="), "f.py": source})
    worst = here.json("compare", "f.py:*", "--seconds", 2, "--time-limit", 1.2, code=1)["worst"][1]
    assert (worst["verdict"], worst["generator"]) == ("TLE", "input.spec:smallest at size 8")


def test_a_solver_that_was_wrong_before_loses_a_tie(here):
    files = {
        "bad.py": "print(0)",
        "good.py": "print(input())",
        "ends.py": "print(1 // (2 - int(input())))",
    }
    here.tree(".", {**files, "1.txt": "1", "2.txt": "2"})
    options = ("--input", "1.txt", "--input", "2.txt", "--problem", "plain", "--repeat", 1)
    rows = here.json("compare", *files, *options, code=1)["results"]
    assert [each["verdict"] for each in rows] == ["WA", "AC", "AC", "WA", "AC", "RTE"]


@pytest.mark.parametrize(("right", "said"), [(3, "2 of 5 failed: f.py:bad0, f.py:bad1."), (2, "a tie between f.py:bad0 and f.py:bad1 and f.py:good0 and f.py:good1.")])  # fmt: skip
def test_two_solvers_with_one_fault_do_not_vouch_for_each_other(here, right, said):
    lines = [f"def bad{n}(a): return a[0]" for n in range(2)]
    lines += [f"def good{n}(a): return max(a)" for n in range(right)]
    here.tree(".", {"input.spec": LIST, "f.py": "\n".join(lines)})
    options = ("--cases", 30, "--seed", 1, "--shrink-seconds", 0)
    assert said in here.run("stress", "f.py:*", *options, code=1).stdout


def test_a_solver_that_is_too_slow_for_the_full_size_is_still_checked(here):
    source = """
        def one(a): return max(a)
        def two(a): return sorted(a)[-1]
        def slow(a):
            while len(a) > 3000: pass
            return min(a)
    """
    here.tree(".", {"input.spec": LIST, "f.py": source})
    rows = here.json("compare", "f.py:*", "--seconds", 3, "--time-limit", 0.3, code=1)["results"]
    assert {each["verdict"] for each in rows if each["solver"] == "f.py:slow"} >= {"TLE", "WA"}
