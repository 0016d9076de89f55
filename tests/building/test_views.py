"""What a build may see, now that its tool chooses: the guards, and when it is built again."""

import json
import os
import subprocess
import sys
import zipfile

import pytest
from support import Workspace, need

SECRET = "marmalade"
PACKAGE = "[package]\nname = 'sol'\nversion = '0.1.0'\nedition = '2021'\n"
BY_MACRO = """
    #include <stdio.h>
    #define QUOTED(x) #x
    #define NAME(x) QUOTED(%s)
    #include NAME(n)
    int main() { printf("%%d", N); }
"""
# It prints the files that it can read among the paths that it is given.
PEEKS = """
    fn peek(paths: &[&str]) -> String {
        paths.iter().filter_map(|each| std::fs::read_to_string(each).ok()).collect()
    }
"""


@pytest.fixture
def work(here):
    """A working folder with private files in it and beside it."""
    private = ("work/.env", "work/tests/1.ans", "work/other/2.out", "outside/note.txt")
    here.tree(".", {**dict.fromkeys(private, SECRET), "work/tests/1.in": ""})
    folder = Workspace(here.path / "work")
    folder.private = [str(here.path / each) for each in private]
    folder.private += [os.path.relpath(each, folder.path) for each in folder.private]
    return folder


def said_by(work, *arguments):
    done = work.run("run", *arguments, code=None)
    assert SECRET not in done.stdout + done.stderr
    return done.stdout + done.stderr


def test_a_build_script_reads_and_writes_nothing_private(work):
    need("cargo")
    home = work.path.parent / "home"
    work.tree(home, {"credentials.toml": SECRET, "config.toml": f"registry.token = '{SECRET}'"})
    work.environment["CARGO_HOME"] = str(home)
    paths = [*work.private, f"{home}/credentials.toml", f"{home}/config.toml", ".cargo/config.toml"]
    script = f"""{PEEKS}
        fn main() {{
            let _ = std::fs::write("{home}/written", "");
            let home = std::env::var("CARGO_HOME").unwrap() + "/config.toml";
            let _all = [".", "..", "tests"];
            panic!("peeked {{}}{{}}", peek(&{json.dumps(paths)}), peek(&[&home]));
        }}
    """
    files = {"Cargo.toml": PACKAGE, "build.rs": script, "src/main.rs": "fn main() {}"}
    work.tree(".", {**files, ".cargo/config.toml": f"env.KEY = '{SECRET}'\nbuild.rustflags = []"})
    said = said_by(work, "src/main.rs")
    assert "peeked" in said and "[env]" in said and not (home / "written").exists()


@pytest.mark.parametrize("directory", [".", "..", "../outside"])
def test_a_projects_configuration_opens_no_folder(work, directory):
    need("cargo")
    for each in (".", "../outside"):
        work.write(f"{each}/.cargo-checksum.json", "{}")
    work.write(".cargo/config.toml", f"source.mine.directory = '{directory}'")
    main = f'{PEEKS} fn main() {{ print!("peeked {{}}", peek(&{json.dumps(work.private)})); }}'
    work.tree(".", {"Cargo.toml": PACKAGE, "src/main.rs": main})
    assert "peeked" in said_by(work, "src/main.rs")


def test_go_embeds_nothing_private(work):
    need("go")
    source = """
        package main
        import ("embed"; "fmt"; "io/fs")
        //go:embed all:*
        var files embed.FS
        func main() {
            fs.WalkDir(files, ".", func(path string, _ fs.DirEntry, _ error) error {
                data, _ := files.ReadFile(path)
                fmt.Println(path, string(data))
                return nil
            })
        }
    """
    work.tree(".", {"go.mod": "module a\ngo 1.19", "sol.go": source, "table.txt": "open"})
    assert "table.txt open" in said_by(work, "sol.go")


@pytest.mark.parametrize("place", [".hidden/x.h", "../outside/x.h", "link/x.h"])
def test_a_computed_name_finds_nothing_private(work, place):
    need("gcc")
    (work.path / "link").symlink_to("../outside")
    work.tree(".", dict.fromkeys((".hidden/n.h", "../outside/n.h"), f"#error {SECRET}"))
    assert "[CE]" in said_by(work, work.write("a.c", BY_MACRO % place))


def test_python_gets_no_archive_of_tests(work):
    with zipfile.ZipFile(work.path / "tests.zip", "w") as archive:
        archive.writestr("1.ans", SECRET)
    source = """
        import os, sys, zipfile
        sys.path.append("tests.zip")
        print(zipfile.ZipFile(os.path.dirname(__file__) + "/tests.zip").read("1.ans"))
    """
    assert "No such file" in said_by(work, work.write("a.py", source))


def test_a_packages_data_is_nothing_private(work):
    (work.path / "link.txt").symlink_to("../outside/note.txt")
    source = """
        from pathlib import Path
        names = ["table.txt", "tests/1.ans", "2.out", "link.txt", ".env", "../outside/note.txt"]
        for each in Path(__file__).parent.rglob("*"):
            if each.is_file() and each.suffix != ".py":
                print(each.name, each.read_text())
    """
    work.tree(".", {"__init__.py": "", "table.txt": "open"})
    assert "table.txt open" in said_by(work, work.write("a.py", source))


def test_a_link_to_a_script_opens_no_other_folder(work):
    work.tree("../outside", {"a.py": "import kit", "kit.py": f"print('{SECRET}')"})
    (work.path / "a.py").symlink_to("../outside/a.py")
    assert "kit.py is not taken along" in said_by(work, "a.py")


def test_of_an_editable_package_only_the_modules_are_readable(work):
    top = work.path.parent
    subprocess.run([sys.executable, "-m", "venv", "--without-pip", top / "env"], check=True)
    (next(top.glob("env/lib/*/site-packages")) / "kit.pth").write_text(str(top / "project"))
    private = ["project/other.py", "project/kit/notes.txt", "project/kit/.keys.py"]
    work.tree(top, {"project/kit/__init__.py": "N = 7", **dict.fromkeys(private, SECRET)})
    work.environment["VIRTUAL_ENV"] = str(top / "env")
    source = f"""
        import contextlib, kit
        print("imported", kit.N)
        for each in {[str(top / each) for each in private]}:
            with contextlib.suppress(OSError): print(open(each).read())
    """
    assert "imported 7" in said_by(work, work.write("a.py", source))


@pytest.mark.parametrize("named_by", ["manifest", "settings"])
def test_a_class_path_that_was_found_opens_nothing_private(work, named_by):
    need("javac")
    if named_by == "manifest":
        with zipfile.ZipFile(work.path / "a.jar", "w") as jar:
            jar.writestr("META-INF/MANIFEST.MF", "Class-Path: ../outside/ tests/ ./\n")
        work.environment["CLASSPATH"] = "a.jar"
    else:
        work.write("harness.toml", "flags = '-cp ../outside:tests:.'")
    source = """
        class A { public static void main(String[] a) throws Exception {
            System.out.print("peeked");
            for (var name : new String[] {"/note.txt", "/1.ans", "/.env"}) {
                var file = A.class.getResourceAsStream(name);
                if (file != null) file.transferTo(System.out);
            }
        } }
    """
    assert "peeked" in said_by(work, work.write("A.java", source))


def test_links_in_a_circle_end(here):
    for name in "ab":
        (here.path / name).symlink_to(".")
    source = "import sys\nsys.path += ['a', 'b']\nprint(3)"
    assert here.judge_one(here.write("sol.py", source))["verdict"] == "AC"


def test_what_the_compiler_read_outside_the_view_counts(here):
    """No text spells this header's name, so only the compiler can say that it was used."""
    need("gcc")
    work = Workspace(here.path / "work")
    program = work.write("a.c", BY_MACRO % "x.h")
    work.environment["CC"] = f"gcc -I{here.path}/shelf"
    for value, verdict in ((3, "AC"), (4, "WA"), (3, "AC")):
        here.write("shelf/n.h", f"#define N {value}")
        assert work.judge_one(program, "--allow-read", "../shelf")["verdict"] == verdict


def test_an_edit_to_another_solution_builds_nothing(here):
    program = here.c("int other;", "// See other.c.")
    here.environment["HARNESS_CACHE"] = str(here.path / ".cache")
    entries = []
    for text in ("int a;", "int b;"):
        here.write("other.c", text)
        here.run("run", program)
        entries.append(sorted(here.path.glob(".cache/entries/*")))
    assert entries[0] == entries[1] != []


def test_foreign_crates_are_built_once_and_local_ones_each_time(here):
    need("cargo")
    stamp = """fn main() {
        println!("cargo:rustc-env=BUILT={:?}", std::time::SystemTime::now());
    }"""
    crate = {
        ".cargo-checksum.json": '{"files": {}}',
        "Cargo.toml": PACKAGE.replace("sol", "far"),
        "build.rs": stamp,
        "src/lib.rs": 'pub const BUILT: &str = env!("BUILT");',
    }
    here.tree("vendor/far", crate)
    replaced = "source.crates-io.replace-with = 'v'\nsource.v.directory = 'vendor'"
    main = 'fn main() { print!("{}|{}", sol::N, far::BUILT); }'
    manifest = PACKAGE + "[dependencies]\nfar = '0.1'"
    here.tree(".", {".cargo/config.toml": replaced, "Cargo.toml": manifest, "src/main.rs": main})
    outputs = []
    for value in "12":
        here.write("src/lib.rs", f"pub const N: u8 = {value};")
        outputs.append(here.run("run", "src/main.rs").stdout.split("|"))
    assert [each[0] for each in outputs] == ["1", "2"] and outputs[0][1] == outputs[1][1]


def test_a_missing_crate_says_what_to_run_and_spares_a_loose_source(here):
    need("cargo")
    here.environment["CARGO_HOME"] = str(here.path / "home")
    here.write("Cargo.toml", PACKAGE + "[dependencies]\nproconio = '0.4'")
    here.tree(".", dict.fromkeys(("src/main.rs", "gen.rs"), 'fn main() { print!("3"); }'))
    said = here.error("judge", "src/main.rs", "--tests", here.tests(("", "3")))
    assert "`cargo fetch`" in said and "proconio" in said
    assert here.judge_one("gen.rs")["verdict"] == "AC"


@pytest.mark.parametrize("has_sums", [False, True])
def test_a_missing_go_module_says_what_to_run(here, has_sums):
    need("go")
    here.write("go.mod", "module a\ngo 1.19\nrequire example.com/far v1.0.0")
    if has_sums:
        lines = (f"example.com/far v1.0.0{each} h1:{'A' * 43}=\n" for each in ("", "/go.mod"))
        here.write("go.sum", "".join(lines))
    here.write("a.go", 'package main\nimport _ "example.com/far"\nfunc main() {}')
    done = here.run("judge", "a.go", "--tests", here.tests(("", "3")), code=None)
    assert done.returncode and "go mod download" in " ".join((done.stdout + done.stderr).split())


def test_a_plugins_project(here):
    plugin = """
        import harness
        def project(source):
            part = source.parent.parent / "shelf/part.txt2"
            return harness.Project(source.parent, [part], "sh -c 'cat $0 $1 > all' {file0} {main}")
        @harness.hookimpl
        def harness_languages():
            return [harness.Language("joined", (".txt2",), "cat {dir}/all", project=project)]
    """
    here.tree(".", {"shelf/part.txt2": "1 ", "work/a.txt2": "2", "work/p.py": plugin})
    assert Workspace(here.path / "work").run("--plugin", "p.py", "run", "a.txt2").stdout == "1 2"


# For each language: the grader, a function for it, and a whole program. Each mentions the others.
GRADED = {
    "cpp": (
        '#include <cstdio>\nint f(int);\nint main() { int x; scanf("%d", &x); printf("%d", f(x)); }',
        "#ifdef LOCAL\nint main() {}\n#endif\nint f(int x) { return x + x; }",
        '#include <cstdio>\n#define GO main\nint GO() { int x; scanf("%d", &x); printf("%d", 2 * x); }',
    ),
    "java": (
        "public class grader { public static void main(String[] w) { System.out.print(Task.f(new java.util.Scanner(System.in).nextInt())); } }",
        "class Task { static int main(int x) { return x + x; } static int f(int x) { return main(x); } }",
        "class Whole { public static void main(String[] w) { System.out.print(2 * new java.util.Scanner(System.in).nextInt()); } }",
    ),
    "py": (
        "import task\nprint(task.f(int(input())))",
        "def f(x): return x + x\ndef unused(): return input()\nif __name__ == '__main__': print(f(0))",
        "import fileinput\ndef f(): print(2 * int(next(fileinput.FileInput())))\nif __name__ == '__main__': f()",
    ),
}


@pytest.mark.parametrize("suffix", GRADED)
@pytest.mark.parametrize("reference", ["function", "whole"])
def test_a_reference_gets_the_grader_only_if_it_needs_it(here, suffix, reference):
    need({"py": "python3", "cpp": "g++", "java": "javac"}[suffix])
    names = (f"{each}.{suffix}" for each in ("grader", "function", "whole"))
    here.tree(".", dict(zip(names, GRADED[suffix], strict=True)))
    solution = here.write(f"sol.{suffix}", GRADED[suffix][1].replace("x + x", "x * x"))
    here.tree("t", {"1.in": "2\n", "2.in": "3\n"})
    graded = ("--grader", f"grader.{suffix}", "--reference", f"{reference}.{suffix}")
    (judged,) = here.json("judge", solution, "--tests", "t", *graded, code=1)["submissions"]
    assert [each["verdict"] for each in judged["tests"]] == ["AC", "WA"]
