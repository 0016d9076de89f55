"""What the commands make of a statement."""

import socket
import tomllib

import pytest
from written_statements import MARKUPS, WORDINGS, markdown

SPEC = "N X\nA[N]\n\nwhere\n1 <= N <= 2*10^5\n1 <= X <= 10^9\n0 <= A <= 10^9\n"
READS = "x = int(input().split()[1])\ncarts = list(map(int, input().split()))\n"
RIGHT = READS + "print(sum(each for each in carts if each < x))\n"
WRONG = READS + "print(sum(each for each in carts if each <= x))\n"
HALVES = {
    "input": r"The only line contains an integer $n$ ($1 \le n \le 9$).",
    "samples": ["4"],
}
QUICKLY = ("--seed", 1, "--cases", 40)


@pytest.fixture
def carts(here):
    here.tree(".", {"statement.html": MARKUPS["cses.html"], "sol.py": WRONG, "brute.py": RIGHT})
    return here


def test_spec_reads_a_file_the_folders_statement_or_pasted_text(carts):
    assert carts.run("spec", "statement.html").stdout == carts.run("spec").stdout == SPEC
    done = carts.run("spec", "-", stdin=MARKUPS["atcoder-pasted.txt"].encode())
    assert done.stdout.startswith(SPEC)
    assert "109 as 10^9" in done.stderr


def test_a_latex_statement_is_held_to_the_samples_beside_it(here):
    here.write("problem.tex", "\\section*{Input}\n" + HALVES["input"])
    here.tests(("4\n", "2\n"))
    assert here.run("spec", "problem.tex").stdout == "n\n\nwhere\n1 <= n <= 9\n"
    here.tests(("4 4\n", "2\n"))
    assert "line 1 has 2 tokens" in here.error("spec", "problem.tex")


def test_a_file_that_is_no_statement_is_named(here):
    here.tree(".", {"picnic.md": "Bring cups.", "empty.txt": "", "a.pdf": "%PDF"})
    assert "picnic.md has no section on the input" in here.error("spec", "picnic.md")
    assert "empty.txt has no section on the input" in here.error("spec", "empty.txt")
    assert "harness spec -" in here.error("spec", "a.pdf")


def test_a_file_and_pasted_text_have_the_same_limit(here):
    large = MARKUPS["cses.html"].encode().ljust((2 << 20) + 1)
    assert "2,048 kB" in here.error("spec", here.write("a.html", large))
    assert "2,048 kB" in here.run("spec", "-", stdin=large, code=2).stderr
    assert here.run("spec", here.write("a.html", large[:-1])).stdout == SPEC


def test_nothing_that_a_page_names_is_fetched_or_read(here):
    with socket.create_server(("127.0.0.1", 0)) as server:
        address = f"http://127.0.0.1:{server.getsockname()[1]}/"
        links = f'<script src="{address}"></script><img src="{address}"><iframe src="{address}">'
        here.write("a.html", MARKUPS["cses.html"].replace("<h1>", f"{links}</iframe><h1>"))
        assert here.run("spec", "a.html").stdout == SPEC
        server.setblocking(False)
        with pytest.raises(BlockingIOError):
            server.accept()
    here.write("secret.tex", "It is guaranteed that this is a secret.")
    here.write("a.tex", MARKUPS["polygon.tex"].replace("There", "\\input{secret.tex} There"))
    assert here.run("spec", "a.tex").stdout == SPEC


def test_a_missing_bound_is_asked_for_by_name(here):
    here.write("a.md", markdown(HALVES | {"input": "The only line contains an integer $pay$."}))
    assert "gives no upper bound on pay" in here.run("spec", "a.md").stderr


def test_init_writes_the_spec_the_samples_and_the_limits(carts):
    carts.run("init")
    settings = tomllib.loads((carts.path / "harness.toml").read_text())
    assert (settings["time-limit"], settings["memory-limit"]) == (3, 512)
    assert (carts.path / "input.spec").read_text() == SPEC
    assert [(each.name, each.read_text()) for each in sorted(carts.path.glob("tests/*"))] == [
        ("1.ans", "9\n"),
        ("1.in", "3 10\n4 11 5\n"),
    ]
    assert carts.json("stress", "--seed", 1, code=1)["failure"]["validity"] == "validated"


def test_init_gives_a_sample_the_line_of_its_empty_list(here):
    here.write("statement.md", markdown(WORDINGS["an-empty-list-that-a-sample-does-not-show"]))
    here.write("sol.py", "input()\ninput()\nprint(0)")
    here.run("init")
    assert (here.path / "tests/2.in").read_text() == "1\n\n"
    here.run("judge")


def test_init_overwrites_nothing(carts):
    own = {"input.spec": "n\n", "tests/1.in": "1 1\n1\n", "tests/1.ans": "0\n"}
    carts.tree(".", own | {"harness.toml": "time-limit = 7\n"})
    carts.run("init")
    assert {name: (carts.path / name).read_text() for name in own} == own
    assert len(list(carts.path.glob("tests/*"))) == 2
    settings = tomllib.loads((carts.path / "harness.toml").read_text())
    assert (settings["time-limit"], settings["memory-limit"]) == (7, 512)


def test_stress_draws_from_the_statement_and_says_so(carts):
    done = carts.run("stress", "--seed", 1, code=1)
    assert "inputs are drawn from statement.html" in done.stderr
    assert "a time limit of 3 s" in done.stderr
    (saved,) = carts.path.glob("**/*.in")
    assert saved.read_text() == "1 1\n1\n"
    assert not (carts.path / "input.spec").exists()


def test_a_spec_comes_before_the_statement(carts):
    carts.write("input.spec", SPEC + "A < X\n")
    assert "statement" not in carts.run("stress", *QUICKLY).stderr


def test_compare_draws_from_the_statement(here):
    here.write("statement.md", markdown(HALVES))
    here.tree(".", {"sol.py": "print(input())", "brute.py": "print(min(8, int(input())))"})
    done = here.run("compare", "sol.py", "brute.py", "--repeat", 1, "--seed", 1, code=1)
    assert "inputs are drawn from statement.md" in done.stderr


def test_a_statement_that_cannot_be_read_is_said_to_be_unused(carts):
    carts.write("statement.html", "<p>Carts.</p>")
    carts.tests(("3 10\n4 11 5\n", "9\n"))
    assert "statement.html is not used" in carts.run("stress", *QUICKLY, code=None).stderr


def test_a_tolerance_in_the_statement_spares_a_right_solution(here):
    here.write("sol.py", "print(f'{int(input()) / 3:.7f}')")
    here.write("brute.py", "print(int(input()) / 3)")
    here.write("statement.md", markdown(HALVES))
    here.run("stress", *QUICKLY, code=1)
    output = "An absolute error of at most $10^{-6}$ is allowed."
    here.write("statement.md", markdown(HALVES | {"output": output}))
    assert "a tolerance of 1e-06" in here.run("stress", *QUICKLY).stderr
    assert "add --float-tolerance 1e-06" in here.run("spec", "statement.md").stderr


def test_a_wrong_answer_is_doubted_where_several_are_right(here):
    here.tree(".", {"sol.py": "print(0, input())", "brute.py": "print(input(), 0)"})
    here.write("statement.md", markdown(HALVES | {"output": "Print any two numbers with sum $n$."}))
    (caveat,) = [e for e in here.json("stress", *QUICKLY, code=1)["caveats"] if "--checker" in e]
    assert "allows several answers" in caveat


def test_a_promise_keeps_a_failure_from_being_called_validated(carts):
    promise = "<p>It is guaranteed that the horse can pull them.</p>"
    carts.write("statement.html", MARKUPS["cses.html"].replace("</h1>", f"</h1>{promise}", 1))
    failure = carts.json("stress", "--seed", 1, code=1)["failure"]
    assert failure["validity"] == "unchecked"
    assert failure["promises"] == ["It is guaranteed that the horse can pull them."]


def test_a_crash_of_the_reference_ends_the_search_only_if_no_promise_could_explain_it(here):
    here.tree(".", {"sol.py": "print(0)", "brute.py": "print(0 // (int(input()) - 1))"})
    here.write("statement.md", markdown(HALVES))
    here.run("stress", *QUICKLY, code=3)
    here.write("statement.md", markdown(HALVES | {"story": "It is guaranteed that she can share."}))
    said = here.run("stress", *QUICKLY).stderr
    assert "passed over" in said and "ZeroDivisionError" in said
    here.write("sol.py", "print(int(input()) // 9)")
    assert here.json("stress", *QUICKLY, code=1)["failure"]["input"] == "9\n"
    here.write("brute.py", "1 / 0")
    here.run("stress", *QUICKLY, code=3)


def test_a_statement_that_links_out_of_the_folder_is_said_to(here):
    here.write("outside.html", MARKUPS["cses.html"])
    inner = type(here)(here.path / here.tree("inner", {"sol.py": RIGHT}))
    (inner.path / "statement.html").symlink_to("../outside.html")
    assert "statement.html comes from outside the folder" in inner.run("init").stderr


PLUGIN = """
    import harness
    from pathlib import Path

    def read(text):
        if text.startswith("SPEC "):
            return text.splitlines()[0].removeprefix("SPEC ").replace(";", "\\n") + "\\n"

    @harness.hookimpl
    def harness_readers():
        return [harness.Reader("own", read), harness.Reader("german", phrases=Path("german.toml"))]
"""
GERMAN = """
    [numbers]
    zwei = 2
    [words]
    joiner = 'und|,'
    [headings]
    input = ['eingabe']
    sample_input = ['beispiel']
    [lines]
    line = ['die erste zeile']
    [items]
    numbers = ['<count> zahlen <names>']
    [predicates]
    integer = ['zahlen']
    [links]
    formula = ['(?P<said>{rule})']
    filler = ['hat|,']
"""


def test_a_plugin_adds_a_reader_by_a_function_or_by_phrases(carts):
    carts.tree(".", {"plugin.py": PLUGIN, "german.toml": GERMAN})
    words = ("--plugin", "plugin.py", "spec")
    assert carts.run(*words, "statement.html").stdout == SPEC
    sample = "\n## Beispiel\n```\n3 4\n```\n"
    line = r"Die erste Zeile hat zwei Zahlen $a$ und $b$ ($1 \le a, b \le 9$)."
    carts.write("a.md", f"## Eingabe\n{line} Beide sind ganz nett.{sample}")
    assert carts.run(*words, "a.md").stdout == (
        'a b\n\nwhere\n1 <= a, b <= 9\npromise "Beide sind ganz nett."\n'
    )
    carts.write("b.md", f"SPEC x y;where;1 <= x, y <= 5\n## Eingabe\n?{sample}")
    assert carts.run(*words, "b.md").stdout == "x y\nwhere\n1 <= x, y <= 5\n"
    carts.write("b.md", f"SPEC x y;where;1 <= x, y <= 3\n## Eingabe\n?{sample}")
    assert "the reader own refuses a sample" in carts.error(*words, "b.md")


@pytest.mark.parametrize(
    "phrases",
    ["[headings]\ninput = ['(']", "headings = 1", "[numbers]\none = []", "[links]\nown = []"],
)
def test_a_faulty_file_of_phrases_is_named(carts, phrases):
    carts.tree(".", {"plugin.py": PLUGIN, "german.toml": phrases})
    assert "german.toml" in carts.error("--plugin", "plugin.py", "spec", "statement.html")
