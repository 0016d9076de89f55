import os

import pytest

from harness import InputError
from harness.workspace.test_folders import some_tests_in


def paired(here, names, place="t"):
    here.tree("t", dict.fromkeys(names.split(), ""))
    tests = some_tests_in(here.path / place)
    return [
        tuple(os.path.relpath(each, here.path / "t") if each else None for each in test.saved_as)
        for test in tests
    ]


@pytest.mark.parametrize(
    "pattern",
    [
        "#.in #.ans",
        "input#.txt output#.txt",
        "0# 0#.a",
        "in/#.txt out/#.txt",
        "input/input0#.txt output/output0#.txt",
        "a.in.# a.out.#",
        "I.# O.#",
        "#.dat #.ans",
        "#.in #.ok",
        "in/#.in out/#.out",
        "sol.cpp-#-input.txt sol.cpp-#-expected.txt",
        "sampleInput#.txt sampleOutput#.txt",
        "#.txt #.ans",
        "g/in# g/ans#",
        "test_#.in.txt test_#.out.txt",
    ],
)
def test_layouts(here, pattern):
    pairs = [tuple(pattern.replace("#", number).split()) for number in ("2", "10")]
    assert (
        paired(here, "README.md sol.cpp " + " ".join(name for pair in pairs for name in pair))
        == pairs
    )
    assert paired(here, "", f"t/{pairs[1][0]}") == pairs[1:]


def test_the_released_layout_keeps_its_meaning(here):
    assert paired(here, "1.in 1.ans 1.out 1.txt in2.txt out2.txt 3.in") == [
        ("1.in", "1.ans"),
        ("3.in", None),
    ]


@pytest.mark.parametrize(
    ("names", "message"),
    [
        ("in1.txt out1.txt ans1.txt", "in1.txt, ans1.txt, out1.txt"),
        ("x.txt y.txt", "it has x.txt, y.txt"),
    ],
)
def test_a_folder_that_is_not_clear(here, names, message):
    with pytest.raises(InputError, match=message):
        paired(here, names)
