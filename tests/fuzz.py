"""Coverage-guided fuzzing of the parsers, which may raise InputError and nothing else.

pip install atheris; python tests/fuzz.py input|flags|package|shape -max_total_time=180
"""

import io
import os
import re
import shutil
import sys
import tempfile
from contextlib import redirect_stderr, suppress
from pathlib import Path

import atheris
import numpy  # noqa: F401  (imported first, so that it is not instrumented)

with atheris.instrument_imports(include=["harness", "yaml"]):
    from harness.building.languages import LANGUAGES
    from harness.checking.outcome import Outcome
    from harness.checking.tokens import TokenRules
    from harness.errors import InputError
    from harness.formats.icpc.package import Package
    from harness.problems.mammoths import number_reader as numbers
    from harness.problems.mammoths.case import write_cases
    from harness.problems.mammoths.reading import read_cases
    from harness.problems.mammoths.validator import violation
    from harness.shrinking.text import simplify_text
    from harness.verdicts import Verdict

WORK = Path(tempfile.mkdtemp())
SETTINGS = (
    "problem.yaml",
    "data/secret/testdata.yaml",
    "data/secret/2.yaml",
    "submissions/submissions.yaml",
)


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
    for name, text in zip(SETTINGS, [*data.split(b"==="), b"", b"", b""], strict=False):
        (WORK / "p" / name).write_bytes(text)
    languages = {each.name: each for each in LANGUAGES}
    with suppress(InputError):
        package = Package(WORK / "p", languages)
        package.submissions(languages)
        package.grade([Outcome(test.name, Verdict.AC) for test in package.tests(None)])


def fuzz_shape(data):
    answers = iter(data)
    simplify_text(data[:120], lambda _: next(answers, 0) % 3 == 1, bold=len(data) % 2 == 0)


SEEDS = {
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
    ],
    "shape": [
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
