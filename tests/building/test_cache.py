import resource

import pytest
from support import ADD, need

from harness.building import cache


@pytest.fixture
def here(here):
    here.environment["HARNESS_CACHE"] = str(here.path / "cache")
    return here


def entries(here):
    return sorted((here.path / "cache/entries").glob("[!.]*"))


def test_a_program_is_compiled_once_even_by_two_processes(here):
    compiler = ("--compile", "sh -c 'sleep 0.3; date +%N > stamp'", "--run", "cat {dir}/stamp")
    arguments = ("judge", here.write("a.x", ""), *compiler, "--tests", here.tests(("", "?")))
    both = [here.start(*arguments) for _ in range(2)]
    reports = [each.communicate()[0].decode() for each in both] + [
        here.run(*arguments, code=1).stdout
    ]
    (stamp,) = here.path.glob("cache/entries/*/stamp")
    assert all(stamp.read_text() in report for report in reports)


@pytest.mark.parametrize("damage", ["changed", "gone", "seal", "a file"])
def test_a_damaged_entry_is_rebuilt(here, damage):
    program = here.write("a.py", ADD)
    here.judge_one(program)
    (entry,) = entries(here)
    if damage == "changed":
        (entry / "main.py").write_text(ADD.replace("sum", "max"))
    elif damage == "gone":
        (entry / "main.py").unlink()
    elif damage == "seal":
        (entry / ".seal").write_bytes(b"\xff")
    else:
        entry.rename(here.path / "moved")
        entry.write_text("")
    assert here.judge_one(program)["verdict"] == "AC"


def test_the_cache_is_bounded_but_keeps_what_is_in_use(here, monkeypatch):
    here.environment["HARNESS_CACHE_MB"] = "1"
    monkeypatch.setenv("HARNESS_CACHE", here.environment["HARNESS_CACHE"])
    in_use = cache.entry("in-use", lambda folder: (folder / "file").write_text("x"))
    for number in range(4):
        here.judge_one(here.write("a.sh", f"echo 3 # {number}{' ' * 400_000}"))
    assert len(entries(here)) == 3 and in_use.is_dir()


def test_an_unusable_cache_falls_back_on_the_temporary_folder(here):
    (here.path / "tmp").mkdir()
    here.environment = {"HARNESS_CACHE": "/proc/none", "TMPDIR": str(here.path / "tmp")}
    assert here.judge_one(here.write("a.py", ADD))["verdict"] == "AC"
    assert list(here.path.glob("tmp/mammoth-harness-*/entries/*/main.py"))


def test_a_cache_that_cannot_grow_is_a_clear_error(here):
    def no_room():
        resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))

    # Python would keep the cut-off bytecode of its imports, and fail on it in later tests.
    here.environment["PYTHONDONTWRITEBYTECODE"] = "1"
    with here.start("judge", "hungarian", preexec_fn=no_room) as harness:
        errors = harness.communicate()[1].decode()
    assert harness.returncode == 3 and errors.startswith("error: cannot write to the cache")
    assert entries(here) == []


def test_a_precompiled_header_changes_nothing(here):
    need("g++")
    right = "#include <bits/stdc++.h>\nint main() { std::cout << 3; }"
    both = here.write("a.cpp", right), here.write("b.cpp", f"{right}\n")
    small_header = "--flags=-std=gnu++11"
    here.run("judge", *both, small_header, "-j1", "--tests", here.tests(("", "3"), folder="first"))
    assert not list(here.path.glob("cache/entries/*/bits"))
    sources = {
        "// again\n#include <bits/stdc++.h>\n#include <bits/stdc++.h>\nint main() { assert(0); }": "RTE",
        '#define NDEBUG\n#include <bits/stdc++.h>\nint main() { assert(0); puts("3"); }': "AC",
        "#include <bits/stdc++.h>\nint main() { vector<int> v; }": "CE",
    }
    for source, verdict in sources.items():
        assert here.judge_one(here.write("a.cpp", source), small_header)["verdict"] == verdict
    assert len(list(here.path.glob("cache/entries/*/bits/*.gch"))) == 1


def test_an_entry_in_the_making_can_be_told_without_waiting(here, monkeypatch):
    monkeypatch.setenv("HARNESS_CACHE", here.environment["HARNESS_CACHE"])
    seen = [cache.is_being_filled("slow")]
    cache.entry("slow", lambda _: seen.append(cache.is_being_filled("slow")))
    assert [*seen, cache.is_being_filled("slow")] == [False, True, False]
