"""An input.spec serves wherever a generator does."""

from support import ROOT

SPEC = "n\na[n]\nwhere\n1 <= n <= 3000\n0 <= a <= 10^9\n"
RIGHT = "input()\nprint(sum(map(int, input().split())))"
WRONG = "input()\nprint(sum(map(int, input().split())) % 2**31)"


def folder(here):
    here.tree(".", {"input.spec": SPEC, "right.py": RIGHT, "wrong.py": WRONG})
    return "-g", "input.spec", "--reference", "right.py"


def test_one_seed_gives_one_failure(here):
    """Its smallest form is one number, since a shrink towards an exact total takes long."""
    wrong = here.write("a.py", "input()\nprint(sum(int(x) % 512 for x in input().split()))")
    arguments = ("stress", wrong, *folder(here), "--seed", 3, "--cases", 300)
    one, other = (here.json(*arguments, "-j", n, "--out", n, code=1)["failure"] for n in (1, 2))
    assert (one["input"], one["origin"]) == (other["input"], other["origin"])
    assert (one["input"], one["validity"]) == ("1\n512\n", "validated")


def test_the_slowest_input_is_a_largest_one(here):
    """Only one of the shapes is slow, and by far more than any noise."""
    solution = """
        input()
        a = list(map(int, input().split()))
        if a[0] > a[-1] and a == sorted(a, reverse=True):
            sum(range(15_000_000))
        print(sum(a))
    """
    arguments = (here.write("slow.py", solution), *folder(here), "--seed", 1, "--cases", 24)
    slowest = here.json("stress", *arguments, "--slowest")["slowest"]
    count, *values = map(int, (here.path / slowest["saved"]).read_text().split())
    assert count == 3000 and values[0] > values[-1] and values == sorted(values, reverse=True)


def test_scale(here):
    result = here.json("scale", "right.py", *folder(here)[:2], "--max-size", 100, "--repeat", 1)
    assert result["sizes"][-1] == 100 and result["curves"][0]["verdict"] == "AC"


def test_a_package(here):
    here.write("input.spec", "a b\nwhere\n0 <= a, b <= 10\n")
    here.write("wrong.py", "a, b = map(int, input().split())\nprint(a + b + (a == 7))")
    package = ("--problem", ROOT / "tests/formats/icpc/addition")
    result = here.json("stress", "wrong.py", *package, "--cases", 500, "-g", "input.spec", code=1)
    assert result["failure"]["input"] == "7 0\n"


def test_a_reference_that_counts_from_l_to_r_is_still_asked_about_short_ranges(here):
    """Its first large range takes too long, and only a large value shows the fault."""
    read = "l, r = map(int, input().split())\n"
    here.write("input.spec", "l r\nwhere\n1 <= l <= r <= 10^18\n")
    here.write("brute.py", read + "print(sum(x % 2 for x in range(l, r + 1)))")
    here.write("wrong.py", read + "print((r + 1) // 2 - l // 2 + (l > 10**17 and r - l == 2))")
    arguments = ("-g", "input.spec", "--reference", "brute.py", "--shrink-seconds", 0)
    result = here.json("stress", "wrong.py", *arguments, "--seed", 1, "--cases", 3000, code=1)
    low, high = map(int, result["failure"]["input"].split())
    assert low + 2 == high > 10**17 and result["coverage"]["unanswered_cases"] > 0
