"""Whole runs on problems with a known smallest failure. The benchmark runs all twenty."""

import random
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest
from support import ROOT, need

PROBLEMS = {
    name: files
    for part in ("problems", "more_problems")
    for name, files in tomllib.loads(Path(__file__).with_name(f"{part}.toml").read_text()).items()
}
STRESS = ("stress", "sol.py", "--reference", "brute.py", "--seed", 1)
# The benchmark's generator uses NumPy, which makes each of the hundreds of examples slow to draw.
PLAIN_MATRICES = """
import random
n = random.randint(5, 9)
upper = [[random.randint(1, 7) * (i < j) for j in range(n)] for i in range(n)]
print(n)
for i in range(n): print(*(upper[i][j] + upper[j][i] for j in range(n)))
"""


@pytest.mark.parametrize(
    "name", ["tree", "brackets", "two-sum", "stack", "symmetric-matrix", "connected-graph"]
)
def test_legal_and_smallest_without_a_validator(here, name):
    files = PROBLEMS[name]
    if name == "symmetric-matrix":
        files = files | {"gen.py": PLAIN_MATRICES}
    here.tree(".", files)
    generator = "gen.py" if "gen.py" in files else need("g++") and "gen.cpp"
    failure = here.json(*STRESS, "-g", generator, "--shrink-seconds", 200, code=1)["failure"]
    subprocess.run(
        [sys.executable, "valid.py"], input=failure["input"].encode(), cwd=here.path, check=True
    )
    assert len(failure["input"].split()) == len(files["smallest.txt"].split())
    assert (failure["validity"], failure["fully_shrunk"]) == ("learned", True)


def test_the_same_seed_ends_on_the_same_input(here):
    here.tree(".", PROBLEMS["decimals"])
    options = ("-g", "gen.py", "--shrink-seconds", 200)
    one, other = (
        here.json(*STRESS, *options, "-j", n, "--out", n, code=1)["failure"] for n in (1, 3)
    )
    assert one["input"] == other["input"]


def test_an_illegal_input_that_a_release_saved_fails_nothing(here):
    shutil.copytree(ROOT / "tests/released/129d51b/failures", here.path / "failures")
    files = PROBLEMS["permutation"]
    here.tree(".", files | {"sol.py": files["brute.py"] + "print('x' * (a != [1] and n == 1))"})
    result = here.json(*STRESS, "-g", "gen.py", "--cases", 3)
    assert result["replayed"] == 1 and "looks illegal" in result["warnings"][0]


@pytest.mark.parametrize(
    "draw",
    [
        "random.randint(1, 50)",
        "random.Random(sys.argv[1] + str(i)).choice(range(1, 50))",
        "rng.integers(1, 50)",
    ],
)
def test_the_generators_own_draws_are_shrunk(here, draw):
    generator = (
        f"import random, sys{', numpy' * ('rng' in draw)}\n"
        + "rng = numpy.random.default_rng(int(sys.argv[1]))\n" * ("rng" in draw)
    )
    generator += f"a, b = [{draw} for i in range(2)]\nprint(a * b * 1001)"
    here.tree(".", {"gen.py": generator, "brute.py": "print(0)", "sol.py": "print(1)"})
    failure = here.json(*STRESS, "-g", "gen.py", code=1)["failure"]
    assert (failure["input"], failure["validity"]) == ("1001\n", "generated")


def test_a_known_input_of_many_cases(here):
    rng = random.Random(1)
    cases = [[rng.randint(1, 99) for _ in range(rng.randint(1, 70))] for _ in range(10_000)]
    cases[7321][-1] = 1000
    text = "10000\n" + "".join(f"{len(each)}\n{' '.join(map(str, each))}\n" for each in cases)
    solver = "for _ in range(int(input())): input(); print(min(%d, max(map(int, input().split()))))"
    here.tree(".", {"big.in": text, "brute.py": solver % 9999, "sol.py": solver % 500})
    failure = here.json(*STRESS, "--input", "big.in", "--shrink-seconds", 200, code=1)["failure"]
    assert failure["input"] == "1\n1\n501\n"


def test_a_shrink_that_is_cut_short_says_so(here):
    here.tree(".", PROBLEMS["window"])
    failure = here.json(*STRESS, "-g", "gen.py", "--shrink-seconds", 0, code=1)["failure"]
    assert (failure["fully_shrunk"], failure["validity"]) == (False, "generated")
