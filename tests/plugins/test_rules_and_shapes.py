"""A plugin's rules and shapes serve wherever the built-in ones do."""

import runpy

import pytest
from support import ROOT

EXAMPLES = ROOT / "docs/examples"
CONVEX, POLYGON = EXAMPLES / "convex.py", EXAMPLES / "polygon.spec"
LIST = "n\na[n]\nwhere\n1 <= n <= 40\n1 <= a <= 99\n"
is_convex = runpy.run_path(str(CONVEX))["is_convex"]


def plugin(here, hook, item):
    source = f"import harness\n@harness.hookimpl\ndef harness_{hook}(): return [harness.{item}]"
    return "--plugin", here.write("plugin.py", source)


def corners(text):
    _, *numbers = map(int, text.split())
    return numbers[::2], numbers[1::2]


def test_the_built_in_ones_arrive_through_the_hooks(here):
    listed = here.json("--plugin", CONVEX, "list")
    plugins = {each["name"]: each["plugin"] for each in listed["rules"] + listed["shapes"]}
    assert plugins["tree"] == plugins["path"] != plugins["convex"]


def test_a_convex_polygon_of_500_points(here):
    done = here.run("--plugin", CONVEX, "generate", POLYGON, "--size", 500)
    xs, ys = corners(done.stdout)
    assert len(xs) == 500 and is_convex(xs, ys) and done.stderr == ""
    assert not is_convex(xs[::-1], ys[::-1])


def test_a_rule_validates(here):
    dented = here.write("dented.in", "4\n0 0\n4 0\n1 1\n0 4\n")
    said = here.run("--plugin", CONVEX, "validate", dented, "--validator", POLYGON, code=1)
    assert "convex(x, y)" in said.stdout


def test_a_counterexample_keeps_the_rule(here):
    here.tree(".", {"right.py": "print(input())", "wrong.py": "print(min(int(input()), 4))"})
    roles = ("wrong.py", "-g", POLYGON, "--reference", "right.py", "--seed", 1)
    failure = here.json("--plugin", CONVEX, "stress", *roles, code=1)["failure"]
    xs, ys = corners(failure["input"])
    assert len(xs) == 5 and is_convex(xs, ys) and failure["validity"] == "validated"


def test_a_size_that_a_bare_check_cannot_reach_is_said(here):
    bare = here.write("bare.py", CONVEX.read_text().replace("is_convex, draw_convex", "is_convex"))
    done = here.run("--plugin", bare, "generate", POLYGON, "--size", 500)
    assert is_convex(*corners(done.stdout))
    assert "size 500 is not reached" in done.stderr and "convex(x, y)" in done.stderr
    roles = ("-g", POLYGON, "--reference", here.write("right.py", "print(input())"))
    solution = here.write("a.py", "print(int(input()))")
    result = here.json("--plugin", bare, "stress", solution, *roles, "--seed", 1, "--cases", 400)
    assert any("convex(x, y)" in each and "500" in each for each in result["caveats"])


def test_a_check_on_single_items_reaches_the_full_size(here):
    odd = plugin(here, "rules", "Rule('odd', lambda x: x % 2, takes='items')")
    made = here.run(*odd, "generate", here.write("a.spec", LIST + "odd(a)"), "--size", 40)
    count, *values = map(int, made.stdout.split())
    assert count == 40 and all(each % 2 for each in values) and len(set(values)) > 5


def test_a_shape_is_drawn_by_name_and_tried_by_a_search(here):
    zigzag = ("--plugin", EXAMPLES / "zigzag.py")
    made = here.run(*zigzag, "generate", here.write("a.spec", LIST) + ":zigzag", "--size", 9)
    _, *values = map(int, made.stdout.split())
    assert max(values[::2]) <= min(values[1::2]) and values[::2] == sorted(values[::2])
    make = "lambda rng, low, high, count: [min(high, max(low, 77777))] * count"
    lucky = plugin(here, "shapes", f"Shape('lucky', 'values', {make})")
    spec = here.write("b.spec", "x\nwhere\n1 <= x <= 10^15")
    here.tree(".", {"right.py": "print(0)", "wrong.py": "print(int(input() == '77777'))"})
    roles = ("wrong.py", "-g", spec, "--reference", "right.py", "--seed", 1, "--cases", 2000)
    assert here.json(*lucky, "stress", *roles, code=1)["failure"]["input"] == "77777\n"


@pytest.mark.parametrize(
    ("hook", "item", "rule", "code", "message"),
    [
        ("rules", "Rule('r', lambda a: 1 / 0)", "r(a)", 2, "line 6) failed: ZeroDivision"),
        ("rules", "Rule('r', lambda a: True)", "r(a, a)", 2, "a.spec, line 6"),
        ("rules", "Rule('r', lambda a: False)", "r(a)", 2, "keeps the rule r(a)"),
        (
            "rules",
            "Rule('r', lambda a: False, lambda rng, a: a.values.clear())",
            "r(a)",
            2,
            "0 values",
        ),
        ("rules", "Rule('tree', lambda a: True)", "", 2, "tree"),
        ("shapes", "Shape('s', 'colour', print)", "", 2, "one of these aspects"),
        ("shapes", "Shape('s', 'order', lambda rng, items: [])", "", 3, "as many items"),
    ],
)
def test_a_faulty_one_is_named(here, hook, item, rule, code, message):
    spec = here.write("a.spec", LIST + rule) + {"rules": "", "shapes": ":s"}[hook]
    assert message in here.error(*plugin(here, hook, item), "generate", spec, code=code)
