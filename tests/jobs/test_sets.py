"""`harness tests`. situations/sets.toml has the plainest uses."""

import json
import shutil
import signal

import pytest
from support import ROOT, need, wait_until

from harness.inputs.analysis.names import NameAnalysis
from harness.inputs.language.reading import read_spec
from harness.inputs.packing import packed
from harness.jobs.sets.choosing import in_order_of_merit
from harness.jobs.sets.pool import Candidate
from harness.sources.spec_edges import edge_cases

LIST = "n\na[n]\nwhere\n1 <= n <= {most}\n-10^9 <= a <= 10^9\n"
READS = "n = int(input())\na = list(map(int, input().split()))\n"
SUM = READS + "print(sum(a))\n"
SUM_IN_C = (
    '#include <stdio.h>\nint main(void) {{ int n, x; {kind} total = 0; scanf("%d", &n);'
    ' while (n--) scanf("%d", &x), total += x; printf("%lld\\n", (long long)total); }}'
)
MAKE = ("tests", "--out", "set", "--reference")


def contents(folder):
    return {each.name: each.read_bytes() for each in folder.iterdir()}


def pairs(folder):
    return [(e.read_text(), e.with_suffix(".ans").read_text()) for e in sorted(folder.glob("*.in"))]


def require_right_sums(folder):
    for given, answer in pairs(folder):
        assert int(answer) == sum(map(int, given.split()[1:]))


@pytest.fixture
def adding(here):
    need("gcc")
    here.tree(".", {"input.spec": LIST.format(most=40), "ref.c": SUM_IN_C.format(kind="long long")})
    return here


def test_wrong_solutions_are_killed_by_small_tests_and_a_second_run_keeps_the_rest(
    adding, anywhere
):
    here, folder = adding, adding.path / "set"
    here.write("long.py", READS + "print(sum(a[:30]))")
    here.write("also.py", SUM)
    first = here.json(*MAKE, "ref.c", "long.py", "--right", "also.py", *anywhere)
    assert [each["role"] for each in first["submissions"]] == ["reference", "right", "wrong"]
    killer = first["submissions"][2]["killed_by"]
    assert len((folder / f"{killer}.in").read_text().split()) == 32
    advice = first["suggested_time_limit"]
    assert advice["seconds"] >= 2 * advice["slowest_seconds"] and advice["margin"] >= 2
    before = contents(folder)

    here.write("rare.py", READS + "print(sum(a) + (a == [1, -1, 0]))")
    second = here.json(
        *MAKE, "ref.c", "rare.py", "long.py", "--seconds", 120, "--seed", 9, *anywhere
    )
    (new,) = (each["name"] for each in second["tests"] if each["is_new"])
    after = contents(folder)
    assert after[f"{new}.in"] == b"3\n1 -1 0\n" and new.endswith("kills_rare")
    assert all(after[name] == data for name, data in before.items() if name != ".test-set")
    assert second["seed"] == first["seed"] and second["test_count"] <= 60
    require_right_sums(folder)
    assert not (here.path / "failures").exists()


def test_a_disagreement_is_shown_and_nothing_is_written(adding):
    adding.write("other.py", READS + "print(sum(a[:5]))")
    said = adding.run(*MAKE, "ref.c", "--right", "other.py", code=1).stdout
    assert "other.py and the reference ref.c disagree" in said and "Nothing was written" in said
    assert not (adding.path / "set").exists()
    (saved,) = adding.path.glob("failures/input/*.in")
    assert len(saved.read_text().split()) == 7


def test_a_right_solution_that_crashes_is_named(adding):
    adding.write("other.py", READS + "assert n < 40\nprint(sum(a))")
    said = adding.run(*MAKE, "ref.c", "--right", "other.py", code=1).stdout
    assert "other.py should pass, but did not" in said and pairs(adding.path / "set")


@pytest.mark.parametrize(
    ("gives_up", "cause"),
    [("while True: pass", "needs over 4 s"), ("exit()", "prints nothing"), ("exit(1)", "RTE")],
)
def test_sizes_that_the_reference_cannot_answer_are_named(here, gives_up, cause):
    here.write("input.spec", LIST.format(most=4000))
    here.write("ref.py", READS + f"if n > 1500:\n    {gives_up}\nprint(sum(a))")
    (uncovered,) = here.json(*MAKE, "ref.py")["uncovered"]
    assert "Sizes from 1,001 to 4,000 are not covered" in uncovered and cause in uncovered
    require_right_sums(here.path / "set")
    assert list(here.path.glob("set/*size-1000_descending.in"))


def test_a_reference_that_overflows_gives_no_wrong_answer(adding):
    adding.write("narrow.c", SUM_IN_C.format(kind="int"))
    result = adding.json(*MAKE, "narrow.c")
    assert "signed integer overflow" in " ".join(result["uncovered"])
    require_right_sums(adding.path / "set")


@pytest.mark.parametrize(
    ("source", "said"),
    [
        (READS + "print(sum(a) + 1)", "on the sample"),
        (READS + "print(sum(a) * (n > 0) // a[1] * a[1])", "failed on"),
    ],
)
def test_a_broken_reference_makes_no_set(adding, source, said):
    adding.tests(("2\n2 1\n", "3\n"))
    assert said in adding.error(*MAKE, adding.write("bad.py", source), code=3)
    assert not (adding.path / "set").exists()


def test_a_set_that_no_longer_fits_is_refused_and_kept(adding):
    adding.run(*MAKE, "ref.c")
    before = contents(adding.path / "set")
    adding.write("twice.py", READS + "print(2 * sum(a))")
    assert "the reference has changed" in adding.run(*MAKE, "twice.py", code=1).stdout
    adding.write("input.spec", LIST.format(most=9))
    assert "is no longer legal" in adding.error(*MAKE, "ref.c")
    assert contents(adding.path / "set") == before
    adding.write("set/.test-set", "[")
    assert ".test-set is damaged" in adding.error(*MAKE, "ref.c")
    adding.write("set/.test-set", '{"format": 1, "kinds": {"01-a": "Sample"}}')
    assert "the kind of 01-a must be one of sample" in adding.error(*MAKE, "ref.c")


def test_no_name_of_the_users_is_taken_and_no_link_is_followed(adding):
    adding.write("set/01-smallest_smallest-values.ans", "mine")
    (adding.path / "set/02-smallest_smallest-values.ans").symlink_to("../outside")
    adding.run(*MAKE, "ref.c")
    assert (adding.path / "set/01-smallest_smallest-values.ans").read_text() == "mine"
    assert not (adding.path / "outside").exists()
    require_right_sums(adding.path / "set")
    (adding.path / "tests").symlink_to("set")
    assert "is a link" in adding.error("tests", "--reference", "ref.c")


@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGKILL])
def test_an_interrupted_search_leaves_a_whole_set(adding, how):
    adding.write("right.py", SUM)
    with adding.start(*MAKE, "ref.c", "right.py", "--seconds", 200) as process:
        wait_until((adding.path / "set/.test-set").exists, 200)
        process.send_signal(how)
        process.communicate(timeout=60)
    assert process.returncode in (130, -signal.SIGKILL, -signal.SIGINT)
    require_right_sums(adding.path / "set")
    again = adding.json(*MAKE, "ref.c")
    assert again["test_count"] > 40 and not any(each["is_new"] for each in again["tests"])


def test_functions(here):
    here.write("input.spec", LIST.format(most=9))
    here.write(
        "f.py",
        "def total(a): return sum(a)\ndef backwards(a): return sum(a[::-1])\ndef positive(a): return sum(map(abs, a))",
    )
    result = here.json(*MAKE, "f.py:total", "f.py:*", "--right", "f.py:backwards")
    assert {each["solver"]: bool(each["killed_by"]) for each in result["submissions"]} == {
        "f.py:total": False,
        "f.py:backwards": False,
        "f.py:positive": True,
    }
    require_right_sums(here.path / "set")


def test_a_generator_gives_only_its_own_inputs(adding):
    (adding.path / "input.spec").unlink()
    adding.write(
        "gen.py",
        "import random\nn = random.randint(3, 60)\nprint(n)\nprint(*random.choices(range(5, 999), k=n))",
    )
    adding.write("long.py", READS + "print(sum(a[:40]))")
    result = adding.json(*MAKE, "ref.c", "long.py", "-g", "gen.py", "--shrink-seconds", 3)
    assert "No validator has checked" in result["warnings"][0] and result["test_count"] > 50
    assert all(min(map(int, given.split()[1:])) >= 5 for given, _ in pairs(adding.path / "set"))
    adding.write("narrow.spec", LIST.format(most=5))
    refused = adding.error(
        "tests", "--reference", "ref.c", "-g", "gen.py", "--validator", "narrow.spec", code=3
    )
    assert "made an invalid input" in refused


def test_small_cases_are_packed(here):
    here.write(
        "input.spec",
        "t\nrepeat t:\n    n\n    a[n]\nwhere\n1 <= t <= 300\n1 <= n <= 9\n1 <= a <= 9\n",
    )
    here.write(
        "ref.py", "for _ in range(int(input())):\n    input()\n    print(max(input().split()))"
    )
    names = [e["name"] for e in here.json(*MAKE, "ref.py")["tests"] if e["kind"] == "packed"]
    counts = [int((here.path / f"set/{each}.in").read_text().split()[0]) for each in names]
    assert len(counts) > 3 and max(counts) > 100


def test_rows_that_are_no_cases_are_not_packed(here):
    here.write("input.spec", "n\nrepeat n:\n    x y\nwhere\n1 <= n <= 40\n1 <= x, y <= 9\n")
    here.write("ref.py", "print(len({input() for _ in range(int(input()))}), end='')")
    assert "packed" not in {each["kind"] for each in here.json(*MAKE, "ref.py")["tests"]}


def test_from_a_statement_and_a_solution_alone(here):
    statement = (ROOT / "docs/examples/tutorial/statement.md").read_text()
    here.write("statement.md", statement.replace("10^5", "50"))
    here.write("mine.py", (ROOT / "docs/examples/tutorial/brute.py").read_text())
    result = here.json("tests")
    assert result["tests"][0]["name"] == "01-sample-1" and result["folder"] == "tests"
    text = (ROOT / "docs/json.md").read_text()
    fields = {
        *result,
        *result["tests"][0],
        *result["submissions"][0],
        *result["suggested_time_limit"],
    }
    assert {each for each in fields if f"`{each}`" not in text} == set()


def test_an_interactive_problem(here):
    here.write("input.spec", "x\nwhere\n1 <= x <= 6\n")
    here.write(
        "talk.py",
        "import sys\nx = int(open(sys.argv[1]).read())\nprint(x, flush=True)\nsys.exit(42 + (int(input()) != 2 * x))",
    )
    here.write("ref.py", "print(2 * int(input()))")
    here.write("square.py", "print(int(input()) ** 2)")
    result = here.json(*MAKE, "ref.py", "square.py", "--interactor", "talk.py")
    assert result["test_count"] == 6 and result["submissions"][1]["killed_by"]


def test_a_set_of_format_1_opens(adding):
    shutil.copytree(ROOT / "tests/jobs/set-of-format-1", adding.path / "set")
    result = adding.json(*MAKE, "ref.c")
    assert [each["kind"] for each in result["tests"]] == ["sample", "bound", "killer"]
    record = json.loads((adding.path / "set/.test-set").read_text())
    assert record == json.loads((ROOT / "tests/jobs/set-of-format-1/.test-set").read_text())


def test_the_known_killers_are_among_the_first_edge_cases():
    def names(text):
        return " ".join(each.name for each in edge_cases(NameAnalysis(read_spec(text)), True)[:29])

    of_a_list = names(LIST.format(most="2*10^5").encode())
    for shape in ("colliding-map-keys", "colliding-dict-keys", "median-of-three", "all-equal"):
        assert shape in of_a_list
    graph = b"n m\nrepeat m:\n u v w\nwhere\n2 <= n <= 10^5\n1 <= m <= 2*10^5\n1 <= u, v <= n\n1 <= w <= 10^9"
    assert all(
        shape in names(graph) for shape in ("path", "star", "narrow-grid", "funnel", "chain")
    )
    assert "thue-morse" in names(b's\nwhere\nletters(s, "a-z")\n1 <= len(s) <= 10^5')


def test_a_pack_keeps_the_rules_on_all_cases():
    spec = read_spec(b"repeat:\n n\n a[n]\n0\nwhere\n1 <= n <= 3\nsum(n) <= 4\n1 <= a <= 9")
    one, other = b"2\n4 5\n0\n", b"1\n7\n0\n"
    assert packed(spec, [one, other]) == b"2\n4 5\n1\n7\n0\n"
    assert packed(spec, [one, other, one]) is None


def test_a_rare_answer_is_chosen_early():
    usual = [Candidate(b"%d %d\n" % (a, b), b"No\n", "") for a in range(30) for b in range(30)]
    rare = Candidate(b"17 23\n", b"Yes\n", "")
    ranked = list(in_order_of_merit([*usual, rare]))
    assert rare in ranked[:3] and len(ranked) == 901
