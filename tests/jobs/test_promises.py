"""What a spec cannot say itself: rules on the answer, a validator beside it, and promises in words."""

import pytest

READ = "n, c = map(int, input().split())\na = list(map(int, input().split()))\n"
SPEC = "n c\na[n]\nwhere\n1 <= n <= 50\n1 <= c <= 900\n0 <= a <= 99\n"
# The first place at which the total reaches c.
BRUTE = READ + "print(next((k for k in range(n + 1) if sum(a[:k]) >= c), -1))"
TRUSTING = READ + "print(next(k for k in range(n + 1) if sum(a[:k]) >= c))"
STRICT = READ + "print(next((k for k in range(n + 1) if sum(a[:k]) > c), n))"
VALIDATOR = READ + "assert sum(a) >= c"


def stress(here, solution, *more, rules="", code=0):
    here.tree(".", {"input.spec": SPEC + rules, "b.py": BRUTE, "s.py": solution, "v.py": VALIDATOR})
    arguments = ("-g", "input.spec", "--reference", "b.py", "--seed", 1, "--cases", 100)
    return here.json("stress", "s.py", *arguments, *more, code=code)


WAYS_OUT = [((), "answer != -1"), (("--validator", "v.py"), 'promise "the total reaches c"')]


@pytest.mark.parametrize(("more", "rules"), WAYS_OUT)
def test_illegal_draws_are_dropped_and_are_no_cases(here, more, rules):
    result = stress(here, TRUSTING, *more, rules=rules)
    assert result["cases"] == 100 and result["coverage"]["dropped_inputs"] > 0


@pytest.mark.parametrize(("more", "rules"), WAYS_OUT)
def test_a_failure_shrinks_within_the_promise(here, more, rules):
    failure = stress(here, STRICT, *more, rules=rules, code=1)["failure"]
    assert (failure["input"], failure["validity"]) == ("2 1\n1 0\n", "validated")
    assert failure["promises"] == []


def test_a_promise_in_words_makes_a_failure_unchecked(here):
    failure = stress(here, TRUSTING, rules='promise "the total reaches c"', code=1)["failure"]
    assert (failure["validity"], failure["validity_checked"]) == ("unchecked", False)
    assert failure["promises"] == ["the total reaches c"]
    shown = here.run("stress", "s.py", "-g", "input.spec", "--reference", "b.py", code=1)
    assert "promised: the total reaches c" in shown.stdout


def test_without_a_reference_a_rule_on_the_answer_is_a_promise(here):
    here.tree(".", {"input.spec": SPEC + "answer >= 0", "s.py": TRUSTING})
    failure = here.json("stress", "s.py", "-g", "input.spec", "--seed", 1, code=1)["failure"]
    assert (failure["validity"], failure["promises"]) == ("unchecked", ["answer >= 0"])


def test_a_saved_input_is_held_to_the_rule_on_the_answer(here):
    stress(here, TRUSTING, code=1)
    (warning,) = stress(here, TRUSTING, rules="answer != -1")["warnings"]
    assert "its answer has -1" in warning


def test_a_sample_whose_answer_breaks_the_rule(here):
    here.tree(".", {"input.spec": SPEC + "answer != -1", "b.py": BRUTE, "s.py": TRUSTING})
    here.tree("tests", {"1.in": "1 5\n2\n", "1.ans": "-1\n"})
    done = here.run("stress", "s.py", "-g", "input.spec", "--reference", "b.py", code=2)
    assert "refuses the sample" in done.stderr and "answer != -1" in done.stderr


def test_nothing_left_is_a_fault_of_the_judge(here):
    failure = stress(here, TRUSTING, rules="answer > 50", code=3)["failure"]
    assert "nothing is left to try" in failure["message"] and "answer > 50" in failure["message"]


@pytest.mark.parametrize("way", [("--validator", "v.py"), ("--reference", "b.py")])
def test_generate_drops_them_too(here, way):
    here.tree(".", {"input.spec": SPEC + "answer != -1", "b.py": BRUTE, "v.py": VALIDATOR})
    drawn = here.run("generate", "input.spec:smallest-values+c=largest-values", *way).stdout
    _, wanted, *values = map(int, drawn.split())
    assert sum(values) >= wanted


def test_a_fault_beside_a_step_of_the_answer_is_found(here):
    """It is off only at the last number before some large multiple of 999,983."""
    here.tree(
        ".",
        {
            "input.spec": "n\nwhere\n1 <= n <= 10^18\n",
            "b.py": "print(int(input()) // 999_983)",
            "s.py": "n = int(input())\nprint((n + (n > 10**15)) // 999_983)",
        },
    )
    arguments = ("-g", "input.spec", "--reference", "b.py", "--seed", 1, "--cases", 200)
    failure = here.json("stress", "s.py", *arguments, "--shrink-seconds", 1, code=1)["failure"]
    assert "beside a step" in failure["origin"] and int(failure["input"]) % 999_983 == 999_982


def test_a_triangle_shrinks_to_a_triangle(here):
    rows = "rows = [list(map(int, input().split())) for _ in range(int(input()) - 1)]\n"
    here.tree(
        ".",
        {
            "input.spec": "n\nrepeat i = 1..n - 1:\n  d[i + 1..n]\nwhere\n6 <= n + 4 <= 40\n0 <= d <= 99\n",
            "b.py": rows + "print(0)",
            "s.py": rows
            + "print(int(any(len(r) > 1 and r[-1] > 90 > r[-2] > 50 for r in rows[1:])))",
        },
    )
    arguments = ("-g", "input.spec:random", "--reference", "b.py", "--seed", 1, "--cases", 400)
    assert (
        here.json("stress", "s.py", *arguments, code=1)["failure"]["input"]
        == "4\n0 0 0\n51 91\n0\n"
    )


def test_where_a_promise_is_not_learned_the_generators_own_input_is_reported(here):
    """Each step of the path goes right or up, and the solution relies on that."""
    generator = """
        import random, sys
        random.seed(sys.argv[1])
        point = [0, 0]
        print(count := random.randint(3, 9))
        for _ in range(count):
            print(*point)
            point[random.randint(0, 1)] += random.randint(1, 9)
    """
    read = "p = [list(map(int, input().split())) for _ in range(int(input()))]\nsteps = [(c - a, d - b) for (a, b), (c, d) in zip(p, p[1:])]\n"
    here.tree(
        ".",
        {
            "b.py": read + "print(sum(x * x + y * y for x, y in steps))",
            "s.py": read + "print(sum((x + y) ** 2 for x, y in steps) + (p[-1][0] == 13))",
        },
    )
    arguments = ("-g", here.write("g.py", generator), "--reference", "b.py", "--seed", 1)
    assert here.json("stress", "s.py", *arguments, code=1)["failure"]["validity"] == "generated"


def test_validating_in_series_changes_no_input(here):
    one_by_one = """
        from pathlib import Path
        from harness.sources.sifting import ProgramSieve
        ProgramSieve.validated_at_once = lambda *_: Path("asked").touch() or {}
        from harness import hookimpl
        @hookimpl
        def harness_rules():
            return []
    """
    quick = stress(here, TRUSTING, "--validator", "v.py")["coverage"]
    arguments = ("-g", "input.spec", "--reference", "b.py", "--seed", 1, "--cases", 100)
    plugin = ("--plugin", here.write("one_by_one.py", one_by_one))
    plain = here.json(*plugin, "stress", "s.py", *arguments, "--validator", "v.py")["coverage"]
    assert (here.path / "asked").exists() and quick == plain and quick["dropped_inputs"]


def test_what_a_sanitizer_finds_shrinks_within_a_rule_on_the_answer(here):
    """Any first value overflows harmlessly, and the simplest input would have the answer -1."""
    source = """
        #include <cstdio>
        int main() {
            int n, c, total = 0, k = 0, x;
            scanf("%d %d", &n, &c);
            volatile int top = 2147483647;
            top = top + n;
            while (total < c && scanf("%d", &x) == 1) total += x, k++;
            printf("%d\\n", k);
        }
    """
    here.tree(".", {"input.spec": SPEC + "answer != -1", "b.py": BRUTE})
    arguments = ("-g", "input.spec", "--reference", "b.py", "--seed", 1, "--cases", 300)
    failure = here.json("stress", here.write("s.cpp", source), *arguments, code=1)["failure"]
    assert (failure["input"], failure["validity"]) == ("1 1\n1\n", "validated")
