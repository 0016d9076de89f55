import shutil

import pytest
from support import ADD, need

JAVA_BODY = "public static void main(String[] a) { var s = new java.util.Scanner(System.in); System.out.println(s.nextInt() + s.nextInt()); }"
CPP = "#include <iostream>\nint main() { int a, b; std::cin >> a >> b; std::cout << a + b; }"
PROGRAMS = {
    "a.c": (
        "gcc",
        '#include <stdio.h>\nint main() { int a, b; scanf("%d %d", &a, &b); printf("%d", a + b); }',
    ),
    "my folder/-a $(b).cpp": ("g++", CPP),
    "wrong name.java": (
        "javac",
        f"package x.y; /* public class No */ class A {{}} public final class B {{ {JAVA_BODY} }}",
    ),
    "b.java": ("javac", f"class Outer {{ public static class Inner {{ {JAVA_BODY} }} }}"),
    "bom.java": (
        "javac",
        f"\ufeffclass Main {{ static double d = 1e300; {JAVA_BODY} }} class A {{ void main(String[] a) {{}} }}",
    ),
    "random.py": ("sh", "import random, numpy\n" + ADD),
    "fast.py": ("pypy3", "#!/usr/bin/env pypy3\nimport __pypy__\n" + ADD),
    "a b.rs": (
        "rustc",
        'fn main() { let s = std::io::read_to_string(std::io::stdin()).unwrap(); print!("{}", s.split_whitespace().map(|w| w.parse::<i32>().unwrap()).sum::<i32>()); }',
    ),
    "a_test.go": (
        "go",
        'package main\nimport "fmt"\nfunc main() { var a, b int; fmt.Scan(&a, &b); fmt.Println(a + b) }',
    ),
    "a.kt": (
        "kotlinc",
        'fun main(args: Array<String>) { println(readLine()!!.split(" ").map { it.toInt() }.sum()) }',
    ),
    "a.js": (
        "node",
        'const [a, b] = require("fs").readFileSync("/dev/stdin", "utf8").split(" "); console.log(+a + +b)',
    ),
    "a.sh": ("bash", "read a b; echo $((a + b)) > /dev/stdout"),
    "script": ("sh", "#!/usr/bin/env python3\n" + ADD),
}


@pytest.mark.parametrize("name", PROGRAMS)
def test_each_language(here, name):
    tool, source = PROGRAMS[name]
    need(tool)
    assert here.judge_one(here.write(name, source.encode()))["verdict"] == "AC"


@pytest.mark.parametrize(
    ("body", "verdict"),
    [
        (
            "int[] kept = new int[40_000_000]; for (int i = 0; i < 300; i++) junk = new int[1_000_000];",
            "AC",
        ),
        ("junk = new int[100_000_000];", "MLE"),
        ("deep(500_000);", "AC"),
    ],
)
def test_the_jvm_under_256_mb(here, body, verdict):
    need("javac")
    members = "static int[] junk; static int deep(int n) { return n == 0 ? 0 : deep(n - 1) + 1; }"
    source = f"class A {{ {members} public static void main(String[] a) {{ {body} System.out.println(3); }} }}"
    assert here.judge_one(here.write("A.java", source), "--time-limit", 20)["verdict"] == verdict


def test_a_compile_error_shows_the_compilers_message(here):
    outcome = here.judge_one(here.c("undeclared = 1;"))
    assert outcome["verdict"] == "CE" and "program.c:" in outcome["message"]
    assert "SyntaxError" in here.judge_one(here.write("a.py", "def"))["message"]


def test_a_missing_compiler_is_no_compile_error(here):
    here.environment["PATH"] = str(here.path)
    arguments = ("judge", here.write("a.cpp", CPP), "--tests", here.tests(("1 2", "3")))
    assert "g++ is not installed" in here.error(*arguments)
    judged = here.json(*arguments, here.write("a.py", ADD), code=2)["submissions"]
    assert [each["verdict"] for each in judged] == ["SKIP", "AC"]


def test_headers_and_flags_are_part_of_the_program(here):
    program = here.c('printf("%d", BASE + EXTRA);', '#include "lib/base.h"')
    for base, extra, verdict in ((1, 2, "AC"), (2, 2, "WA"), (2, 1, "AC")):
        here.write("lib/base.h", f"#define BASE {base}")
        assert here.judge_one(program, f"--flags=-DEXTRA={extra}")["verdict"] == verdict


def test_a_library_outside_the_folder_is_never_stale(here):
    here.write("src/a.c", (here.path / here.c('printf("%d", N);', "#include <n.h>")).read_text())
    for value, verdict in ((3, "AC"), (4, "WA")):
        here.write("lib/n.h", f"#define N {value}")
        flags = (f"--flags=-I{here.path}/lib", "--allow-read", "lib")
        assert here.judge_one("src/a.c", *flags)["verdict"] == verdict


def test_flags_and_plugins_add_languages(here):
    need("awk")
    program = here.write("a.awk", "{ print $1 + $2 }")
    assert "cannot tell the language" in here.error("judge", program)
    assert here.judge_one(program, "--run", "awk -f {dir}/{main}")["verdict"] == "AC"
    plugin = """
        import harness
        @harness.hookimpl
        def harness_languages():
            return [harness.Language("awk", (".awk",), run="awk -f {dir}/{main}")]
    """
    here.run("--plugin", here.write("awk.py", plugin), "judge", program, "--tests", "tests")


def test_executables_commands_and_folders(here):
    shutil.copy(need("cat"), here.path / "my cat")
    assert here.judge_one("./my cat", given="3")["verdict"] == "AC"
    assert here.judge_one("--cmd", "'./my cat' | tr 1 3", given="1")["verdict"] == "AC"
    folder = here.tree("several", {"main.py": "import part", "part.py": ADD})
    assert here.judge_one(folder)["verdict"] == "AC"
    assert here.judge_one(here.write("junk", b"\0\1", 0o755))["verdict"] == "RTE"
    assert "not installed" in here.error("judge", "--cmd", "no-such-command", "--tests", "tests")


@pytest.mark.parametrize("without", ["", "namespaces"])
def test_python_may_use_a_process_pool(here, without):
    script = """
        import multiprocessing as m
        def add(total):
            with total.get_lock(): total.value += 1
        if __name__ == "__main__":
            for context in map(m.get_context, ("fork", "spawn", "forkserver")):
                child = context.Process(target=add, args=[total := context.Value("i", 1)])
                child.start(), child.join()
                with context.Pool(2) as pool: print(sum(pool.map(abs, [1, total.value])))
    """
    here.environment["HARNESS_WITHOUT"] = without
    outcome = here.judge_one(here.write("a.py", script), "--time-limit", 20, answer="3 3 3")
    assert outcome["verdict"] == "AC", outcome


@pytest.mark.parametrize("name", ["a.c", "b.java", "random.py", "a b.rs", "a.sh"])
def test_a_legacy_code_page_with_cr_and_an_upper_case_suffix(here, name):
    tool, source = PROGRAMS[name]
    need(tool)
    comment = "#" if name.endswith((".py", ".sh")) else "//"
    text = f"{comment} 加法 表\n{source}\n".replace("\n", "\r").encode("shift_jis")
    assert here.judge_one(here.write("X" + name.upper(), text))["verdict"] == "AC"


def test_go_outside_package_main_is_a_compile_error(here):
    need("go")
    assert here.judge_one(here.write("a.go", "package other\nfunc main() {}"))["verdict"] == "CE"


def test_node_keeps_its_output_at_exit(here):
    need("node")
    program = here.write("a.js", "console.log('7\\n'.repeat(500000)); process.exit(0)")
    assert here.judge_one(program, answer="7\n" * 500_000)["verdict"] == "AC"


def test_undefined_behaviour_fails_under_its_sanitizer(here):
    program = here.c('volatile int n = 2147483647; n += 1; puts("3");')
    outcome = here.judge_one(program, "--flags=-fsanitize=undefined")
    assert outcome["verdict"] == "RTE" and "program.c:" in outcome["stderr"]


def test_a_compiler_that_cannot_start_is_the_judges_fault(here):
    compiler = here.write("bin/gcc", b"\0 no program", 0o755)
    here.environment["PATH"] = str((here.path / compiler).parent)
    assert "the compiler" in here.error(
        "judge", here.write("a.c", ""), "--tests", here.tests(("", "")), code=3
    )
