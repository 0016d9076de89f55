from icpc_packages import by_name
from support import ADD, need


def test_included_files_and_programs_in_folders(here, package):
    need("g++")
    files = {
        "submissions": None,
        "include/python3/main.py": "from answer import add\nprint(add(*map(int, input().split())))",
        "include/default/add.h": "int add(int, int);",
        "submissions/accepted/answer.py": "def add(a, b): return a + b",
        "submissions/accepted/two/a.cpp": '#include "add.h"\n#include <cstdio>\nint main() { int a, b; scanf("%d%d", &a, &b); printf("%d", add(a, b)); }',
        "submissions/accepted/two/b.cpp": "int add(int a, int b) { return a + b; }",
        "output_validator/check.c": "int main() { return 42; }",
        "output_validator/build": "#!/bin/sh\nset -e; cc check.c -o run; chmod +x run",
    }
    assert list(by_name(here.json("verify", package(files))).values()) == ["AC", "AC"]
    here.write("p/output_validator/check.c", "int main() { return 0; }")
    assert set(by_name(here.json("verify", "p", code=3)).values()) == {"JE"}


def test_a_build_script_may_use_absolute_paths_and_links(here, package):
    need("gcc")
    files = {
        "output_validator/build": 'cc -DHERE="\\"$PWD/codes\\"" v.c -o real && ln -s "$PWD/real" link && echo 42 > codes && echo "exec $PWD/link" > run',
        "output_validator/v.c": '#include <stdio.h>\nint main() { int code; fscanf(fopen(HERE, "r"), "%d", &code); return code; }',
    }
    here.run("judge", "--cmd", "true", "--problem", package(files), "--time-limit", 5)


def test_an_included_rust_driver(here, package):
    need("rustc")
    driver = 'mod sol; fn main() { let s = std::io::read_to_string(std::io::stdin()).unwrap(); print!("{}", sol::add(&s)); }'
    solver = here.write(
        "sol.rs",
        "pub fn add(s: &str) -> i64 { s.split_whitespace().map(|w| w.parse::<i64>().unwrap()).sum() }",
    )
    here.run(
        "judge", solver, "--problem", package({"include/rust/main.rs": driver}), "--time-limit", 5
    )


def test_a_tests_files_win_over_included_ones_and_those_over_the_submissions(here, package):
    files = {
        "include/python3/part.py": "N = 'included'",
        "data/secret/2.files/part.py": "N = 'test'",
    }
    solver = here.tree("s", {"main.py": "import part; print(part.N)", "part.py": "N = 'own'"})
    (judged,) = here.json(
        "judge", solver, "--problem", package(files), "--time-limit", 5, "--all", code=1
    )["submissions"]
    assert [each["actual"] for each in judged["tests"]] == ["included\n", "included\n", "test\n"]


def test_python_that_needs_pypy_is_as_expected_with_a_warning(here, package):
    need("pypy3")
    only_pypy = "import sys\nwhile sys.implementation.name != 'pypy': pass\n"
    files = {
        ".timelimit": "0.5",
        "problem.yaml": "name: Addition",
        "submissions/accepted/quick_in_pypy.py": only_pypy + ADD,
        "submissions/accepted/wrong_in_pypy.py": only_pypy + "print(0)",
        "submissions/run_time_error/never_crashes.py": only_pypy + "import absent",
        "submissions/accepted/placeholder": "",
    }
    verified = here.json("verify", package(files), code=1)
    found = {each["solver"]: (each["verdict"], each["matched"]) for each in verified["submissions"]}
    assert found["accepted/quick_in_pypy.py"] == ("AC", True)
    assert found["accepted/wrong_in_pypy.py"] == ("TLE", False)
    assert found["run_time_error/never_crashes.py"] == ("TLE", False)
    assert by_name(verified, "message")["accepted/placeholder"] == "it has no source"
    (warning,) = [each for each in verified["warnings"] if "--language pypy" in each]
    assert warning.startswith("accepted/quick_in_pypy.py")
