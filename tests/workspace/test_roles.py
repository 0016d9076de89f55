"""Who is who in a stress folder, by the user's loop and by the usual names."""

import shlex

import pytest

from harness.guessing.likeness import share_a_layout
from harness.workspace.roles import folder as roles
from harness.workspace.roles.folder import FolderRoles
from harness.workspace.roles.loops import Loop, read_loop

LOOPS = {
    "pipe.sh": ("./c $i 8 | tee in | ./a > 1\n./b < in > expected\ncmp 1 expected", "{seed} 8"),
    "names.sh": (
        "GEN=c\ng++ b.cpp -o slow\nwhile :; do python3 $GEN.py $RANDOM >a; ./slow <a >ans; ./a <a >out; done",
        "",
    ),
    "inline.sh": ("./c > in && diff <(./a < in > my) <(./b < in > right)", ""),
    "run.bat": (
        "@echo off\n:loop\nc.exe %random% 5 > a.in\nb.exe < a.in > a.ans\na.exe < a.in > a.out\nfc a.out a.ans",
        "{seed} 5",
    ),
    "system.py": (
        'import os\nos.system(f"python c.py {i} 3 > in")\nos.system("./b < in > ok")\nos.system("./a < in > out")',
        "{seed} 3",
    ),
    "lists.py": (
        'import subprocess as s\ndata = s.check_output(["python3", "c.py", str(i)])\n'
        'expected = s.check_output(["./b"], input=data)\ngot = s.check_output(["./a"], input=data)',
        "",
    ),
    "joined.cpp": (
        'system(("./c " + to_string(i) + " 9 > in").c_str());\nsystem("./b < in > std.out");\nsystem("./a < in > my.out");',
        "{seed} 9",
    ),
}


@pytest.mark.parametrize("file", LOOPS)
def test_a_loop(file):
    text, arguments = LOOPS[file]
    loop = read_loop(file, text, ["a.cpp", "b.cpp", "c.py"])
    assert loop == Loop("c.py", arguments, ["a.cpp", "b.cpp"], True)


@pytest.mark.parametrize(
    ("file", "text"),
    [
        ("a.cpp", 'int main() { f(b); g(c); system("pause"); }'),
        ("a.sh", "read b c; echo $((b + c))"),
    ],
)
def test_a_solution_is_no_loop(file, text):
    assert read_loop(file, text, [file, "b.cpp", "c.py"]) is None


@pytest.mark.parametrize(
    ("files", "named", "roles"),
    [
        ("tree.cpp BAOLI.cpp MkData.cpp", None, "tree.cpp MkData.cpp BAOLI.cpp"),
        ("std.cpp baoli.cpp data.cpp", None, "std.cpp data.cpp baoli.cpp"),
        ("my.cpp std.cpp gen.py", None, "my.cpp gen.py std.cpp"),
        ("a.py b.py agen.py bgen.py brutea.py bruteb.py", "b.py", "b.py bgen.py bruteb.py"),
        ("C1.py C2.py C1_gen.py C2_gen.py C2_slow.py", "C2.py", "C2.py C2_gen.py C2_slow.py"),
        ("oak.c elm.c oakgen.c elm_naive.c gen.c naive.c", "elm.c", "elm.c gen.c elm_naive.c"),
        ("gene.cpp gen.py brute.py", None, "gene.cpp gen.py brute.py"),
        ("data.cpp", None, "data.cpp"),
    ],
)
def test_names(tmp_path, monkeypatch, files, named, roles):
    monkeypatch.chdir(tmp_path)
    for each in files.split():
        (tmp_path / each).touch()
    found = FolderRoles().candidates(named) | {"tests": FolderRoles().test_folders()}
    assert found["solution"] + found["generator"] + found["reference"] == roles.split()


ARRAYS = [b"%d\n%b\n" % (n, b" ".join([b"7"] * n)) for n in (1, 4, 2, 5, 3)]


@pytest.mark.parametrize(
    ("inputs", "sample", "fits"),
    [
        (ARRAYS, b"3\n10 20 30\n", True),
        ([b"1\n" + each for each in ARRAYS], b"2\n1\n5\n3\n1 2 3\n", True),
        ([b"%d\n%d 9\n" % (n, n) for n in range(10, 22)], b"3\n10 20 30\n", False),
        (ARRAYS, b"3\nabc\n", False),
    ],
)
def test_a_generator_is_held_to_the_samples(inputs, sample, fits):
    assert share_a_layout(inputs, [sample]) == fits


FOLDER = {
    "a.py": "print(min(9, sum(map(int, input().split()))))",
    "brute.py": "print(sum(map(int, input().split())))",
    "gen.py": "import random; print(random.randint(1, 9), random.randint(1, 9))",
}


def test_no_settings_are_needed(here):
    here.tree(".", FOLDER)
    done = here.run("stress", "a.py", code=1)
    assert "solution a.py, generator gen.py, reference brute.py" in done.stderr


def test_the_advice_after_a_pass_can_be_followed(here):
    generator = "import random, sys; print(random.randint(1, int(sys.argv[2])), 1)"
    here.tree(".", FOLDER | {"gen.py": generator, "harness.toml": 'generator-args = "{seed} 5"'})
    advice = here.json("stress", "a.py", "--cases", 5)["advice"]
    drafted = here.run(*shlex.split(advice.split("`")[1])[1:-2]).stdout
    here.write("input.spec", drafted.replace("<= 5", "<= 50"))
    assert here.json("stress", "a.py", "-g", "input.spec", code=1)["failure"]["input"] == "9 1\n"


def test_a_folder_for_mammoths_keeps_its_meaning(here):
    generator = "print('1 1', '2 3', '2 2', '2', '0 0', sep='\\n')"
    here.tree(".", FOLDER | {"a.py": "print('IMPOSSIBLE')", "gen.py": generator})
    assert here.json("stress", "a.py", "--shrink-seconds", 0, code=1)["problem"] == "mammoths"


def test_a_command_with_a_checker_gets_no_reference_unasked(here):
    here.tree(".", FOLDER | {"brute.py": "1 / 0", "judge.py": "raise SystemExit(42)"})
    here.run("stress", "a.py", "-g", "gen.py", "--checker", "judge.py", "--cases", 3)


def test_a_foreign_generator_blames_nobody(here):
    here.tree(".", FOLDER | {"a.py": FOLDER["brute.py"], "gen.py": "print('3\\n1 2 3')"})
    here.tests(("1 2\n", "3\n"), ("4 7\n", "11\n"))
    assert "gen.py is not used" in here.run("stress", "a.py", "--cases", 9).stderr


def test_the_work_for_a_folder_grows_only_with_its_files(tmp_path, monkeypatch):
    """It is counted in names that are read, since a test may not be timed."""
    monkeypatch.chdir(tmp_path)
    for number in range(200):
        for name in (f"task{number}.cpp", f"task{number}_gen.py"):
            (tmp_path / name).touch()
    read, usual = [], roles.read_name
    monkeypatch.setattr(roles, "read_name", lambda *each: read.append(each) or usual(*each))
    found = (folder := FolderRoles()).candidates()
    assert (
        sum(not folder.is_foreign(g, s) for g in found["generator"] for s in found["solution"])
        == 200
    )
    assert len(read) < 2000
