"""Coverage-guided fuzzing of the parsers, which may raise InputError and nothing else.

pip install atheris; python tests/fuzz.py TARGET -max_total_time=180

TARGET is input, flags, package, polygon, settings, companion, spec, shape or statement.
"""

import io
import os
import re
import shutil
import sys
import tempfile
from contextlib import redirect_stderr, suppress
from itertools import zip_longest
from pathlib import Path

import atheris
import numpy  # noqa: F401  (imported first, so that it is not instrumented)
import written_statements

with atheris.instrument_imports(include=["harness", "yaml"]):
    from harness.checking.outcome import Outcome
    from harness.checking.tokens import TokenRules
    from harness.errors import InputError
    from harness.formats.icpc.package import Package
    from harness.formats.polygon.package import PolygonPackage
    from harness.guessing.learning import learn
    from harness.inputs.drawing.drawer import Drawer
    from harness.inputs.editing.editor import Editor
    from harness.inputs.language.reading import read_spec
    from harness.plugins.registry import Registry
    from harness.problems.mammoths import number_reader as numbers
    from harness.problems.mammoths.case import write_cases
    from harness.problems.mammoths.reading import read_cases
    from harness.problems.mammoths.validator import violation
    from harness.shrinking.passes import simplify_text
    from harness.shrinking.target import complexity
    from harness.statements.reading import ProblemStatement
    from harness.verdicts import Verdict
    from harness.workspace.companion import folder_for, read_payload
    from harness.workspace.settings import read_settings_file, setting_line

WORK = Path(tempfile.mkdtemp())
SETTINGS = (
    "problem.yaml",
    "data/secret/testdata.yaml",
    "data/secret/2.yaml",
    "submissions/submissions.yaml",
    ".timelimit",
    "domjudge-problem.ini",
)
REGISTRY = Registry()


def fuzz_input(data):
    numbers.CHUNK_BYTES = 16 + len(data) % 3 * 100
    cases = None
    with suppress(InputError), redirect_stderr(io.StringIO()):
        cases = list(read_cases(io.BytesIO(data)))
    if violation(data) is None:
        assert write_cases(cases) == data
    elif cases and re.fullmatch(rb"[\d\s]*", data):
        read = [int(word) for word in write_cases(cases).split()[:-2]]
        assert read == [int(word) for word in data.split()[: len(read)]]


def fuzz_flags(data):
    flags, answer, output, *_ = *data.split(b"|"), b"", b""
    with suppress(InputError):
        rules = TokenRules().with_arguments(flags.decode(errors="surrogateescape").split())
        rules.difference(answer, output)
        assert rules.difference(answer, answer + b" " * (not rules.space_change_sensitive)) is None


def fuzz_package(data):
    for name, text in zip_longest(SETTINGS, data.split(b"===")[: len(SETTINGS)], fillvalue=b""):
        (WORK / "p" / name).write_bytes(text)
    with suppress(InputError), redirect_stderr(io.StringIO()):
        _use(Package(WORK / "p", REGISTRY))


def fuzz_polygon(data):
    (WORK / "p/problem.xml").write_bytes(data)
    with suppress(InputError):
        _use(PolygonPackage(WORK / "p", REGISTRY))


def _use(package):
    package.submissions(REGISTRY.languages())
    package.generators()
    package.grade([Outcome(test.name, Verdict.AC) for test in package.tests(None)], None)


def fuzz_settings(data):
    (WORK / "harness.toml").write_bytes(data)
    with suppress(InputError):
        read_settings_file(WORK / "harness.toml")


def fuzz_companion(data):
    try:
        problem = read_payload(data)
    except InputError:
        return
    assert folder_for(problem, WORK).parent == WORK
    lines = [f"# {problem.source}", *(setting_line(*each) for each in problem.settings.items())]
    (WORK / "harness.toml").write_bytes("\n".join(lines).encode(errors="replace"))
    assert read_settings_file(WORK / "harness.toml").keys() == problem.settings.keys()


class Target:
    """Keeps steps as the input's own bytes say."""

    is_bold = False

    def __init__(self, data, lesson):
        self.data, self._lesson, self._answers = data, lesson, iter(data)
        self.editor = Editor(lesson.spec)

    def admits(self, data):
        return complexity(data) < complexity(self.data) and not self._lesson.breach(data)

    def keep(self, data):
        if kept := next(self._answers, 0) % 3 == 1 and self.admits(data):
            self.data = data
        return kept

    def keep_any(self, inputs):
        return any(map(self.keep, inputs))


def fuzz_shape(data):
    samples = data[:150].split(b"|")
    learned = learn(samples)
    assert not any(map(learned.breach, samples))
    assert read_spec(learned.spec.text.encode()).text == learned.spec.text
    simplify_text(Target(samples[0], learned))


def fuzz_spec(data):
    with suppress(InputError):
        spec = read_spec(data)
        spec.objection(b"2 1\n1 2\n")
        data = Drawer(spec).any_input.data
        assert spec.objection(data) is None
        spec.objection_to_the_answer(data, b"1 no 2.5")


def fuzz_statement(data):
    with suppress(InputError):
        written_statements.hold_to_its_samples(ProblemStatement(data, "statement.txt", REGISTRY))


SEEDS = {
    "statement": [text.encode() for text in written_statements.in_every_markup()],
    "spec": [
        b"n k\na[n]\nrepeat n - 1:\n  u v\nwhere\n1 <= k <= n <= 2*10^1\n|a_i| \\le 1e9\n1 <= u, v <= n\ntree(u, v)\nsum(a) % 2 == 0",
        b'repeat:\n  one of:\n    "a" s\n    2 (x y)[2]\n0 0\nwhere\nletters(s, "a-c")\n1 <= len(s) <= 3\n0 <= x < y <= 5\ndistinct(x)\ndecimals(y, 1)',
        b"n\nrepeat i = 1..n:\n  d[i..n]\np[2..n]\nwhere\n(2 \\le n \\le 9, 0 <= d_{i,j} <= 1,000)\n1 <= p_i < i\nif d_{i,i} in {1, 2} or not prime(p_n) then gcd(p) = 1\np_2 <= p_3 <= ... <= p_n\n\\sum_{i=2}^{n} p_i <= \\frac{99}{2}",
        b'n s\nrepeat n:\n  one of k:\n    1 u v\n    2 u t\nwhere\n1 <= u, v <= n <= 5; matches(s, "(a|[b-d]{1,3}){1,2}")\nletters(t, "a ")\n0 <= |t| <= 3\ncount(s, "a") <= 1\nu_i != u_j (i < j)\nanswer != -1\npromise "x"\ns_1 != "b" if k = 1',
    ],
    "input": [path.read_bytes() for path in Path(__file__).with_name("cases").glob("*.in")]
    + ["Title\r\n1\xa01 2 2 3 3 4 0 0".encode(name) for name in ("utf-8", "utf-16", "cp1252")],
    "flags": [
        b"float_tolerance 1e-6 case_sensitive|1.0 a 1e400|1.000001 a 2e400",
        b"float_absolute_tolerance .1 float_relative_tolerance 0 space_change_sensitive|1\n|1.1 ",
    ],
    "package": [
        b"problem_format_version: 2025-09\ntype: [scoring]\nlanguages: [cpp]\nconstants: {a: {value: 1}}\n"
        b"limits: {time_limit: 1.5, memory: 9, time_multipliers: {ac_to_time_limit: 2}}\n===max_score: 9\n"
        b"score_aggregation: min\nrequire_pass: sample\nargs: ['{{a}}']\n===input_validator_args: {a: [b]}\n"
        b"==='*/{add,x}.py': &a {score: [1, 2], use_for_time_limit: lower, secret/*: {permitted: [AC]}}\n"
        b"accepted: {<<: *a, language: c, entrypoint: x, message: y}",
        b"type: scoring\nvalidation: default\nvalidator_flags: float_tolerance 1\ngrading: {objective: min}\n"
        b"===range: -inf 5\ngrader_flags: avg first_error\naccept_score: 2\non_reject: continue\n"
        b"input_validator_flags: {name: a, flags: b}",
        b"type: multi-pass=========accepted: {}===2.5\n===timelimit='3' ; a\n",
    ],
    "polygon": [
        b'<?xml version="1.0" encoding="utf-8"?><problem><judging input-file="a"><testset name="tests">'
        b"<time-limit>9</time-limit><memory-limit>9</memory-limit><input-path-pattern>data/secret/%d.in</input-path-pattern>"
        b'<answer-path-pattern>%02d.a</answer-path-pattern><tests><test cmd="add 1" from-file="1" group="g" points="2"/><test/></tests>'
        b'<groups><group name="g" points-policy="complete-group"><dependencies><dependency group="g"/></dependencies></group></groups>'
        b'</testset></judging><files><executables><executable><source path="submissions/accepted/add.py"/></executable></executables></files>'
        b'<assets><solutions><solution tag="main"><source path="submissions/accepted/add.py" type="python.3"/></solution></solutions></assets></problem>'
    ],
    "settings": [
        b'solution = "a"\ngenerator = ["a", "b"]\ntime-limit = 1.5\nall = true\nout = "a/b"\nfloat-tolerance = "1e-6"\n[jobs]\n'
    ],
    "companion": [
        b'{"name": "A", "url": "u", "timeLimit": 1000, "memoryLimit": 64, "interactive": true, "tests": [{"input": "1", "output": "2"}],'
        b' "input": {"type": "file", "fileName": "a"}, "output": {"type": "regex"}}'
    ],
    "shape": [
        b"3\n1 2\n2 3\n|2\n2 1\n|4\n1 2\n1 3\n3 4\n",
        b"3\npush 1.5\npop\npush (a)\n",
        b"2\n3 2\n1 2 3\n1 1\n2 2\n1 1\n-5\n1 1\n",
        b"4 4\nabcd\n0101\n....\n1234\n",
        b"3\n2 1 1\n1 4\n0\n",
    ],
}

if __name__ == "__main__":
    target = sys.argv.pop(1)
    shutil.copytree(Path(__file__).parent / "formats/icpc/addition", WORK / "p")
    (corpus := WORK / "corpus").mkdir()
    for number, seed in enumerate(SEEDS[target]):
        (corpus / str(number)).write_bytes(seed)
    options = [str(corpus), "-timeout=10", f"-artifact_prefix={WORK}{os.sep}"]
    atheris.Setup(sys.argv + options, globals()[f"fuzz_{target}"])
    atheris.Fuzz()
