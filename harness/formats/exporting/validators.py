"""A package's validators of inputs and of answers."""

import hashlib
import re
from collections.abc import Sequence
from pathlib import Path

from harness.checking.validators import InputCheck, Validator
from harness.formats.exporting.package import PackageDraft, plain_name
from harness.formats.exporting.programs import wrapped
from harness.formats.exporting.standalone import Place, copied_modules
from harness.inputs.rules.built_in import RULES
from harness.inputs.spec import Spec
from harness.inputs.statements import Call, Statement, simple_parts
from harness.inputs.writing import spec_text
from harness.running.runner import Runner

_FOLDER = "input_validators"
_ROOT = Place("harness.inputs.standalone_check", "objection")
_NOT_COPIED = [
    Place("harness.inputs.vocabulary", "installed_vocabulary"),
    Place("harness.inputs.arrays.reading", "read_in_arrays"),
]
_EXITS_WITH_42 = """{run} "$@"
case $? in
    0 | 42) exit 42 ;;
    *) exit 43 ;;
esac
"""
_CHECKS_AN_ANSWER = '''#!/usr/bin/env python3
"""Checks that the answer on standard input is the one that the accepted solutions were held to.

A spec says nothing of the form of an answer, so for any other input only its last line end is
checked. To change an answer on purpose, delete the line of its test below.
"""

import hashlib
import sys

# The checksum of each input, and that of its answer.
ANSWERS = {{
{lines}}}


def checksum(data):
    return hashlib.sha256(data).hexdigest()[:{digits}]


with open(sys.argv[1], "rb") as file:
    known = ANSWERS.get(checksum(file.read()))
answer = sys.stdin.buffer.read()
if known == checksum(answer) or (known is None and answer.endswith(b"\\n")):
    sys.exit(42)
sys.exit(43)
'''
_DIGITS_OF_A_CHECKSUM = 16


def add_input_validators(draft: PackageDraft, runner: Runner, checks: Sequence[InputCheck]) -> None:
    names: list[str] = []
    for check in checks:
        if spec := check.spec(runner.registry):
            names.append(plain_name("validate.py", names))
            draft.files[f"{_FOLDER}/{names[-1]}"] = standalone_validator(spec)
            draft.left_out += _unchecked(spec)
        elif isinstance(check, Validator) and "grammar.ctd" in check.program.files:
            names.append(plain_name(Path(check.program.name).name, names))
            draft.files[f"{_FOLDER}/{names[-1]}"] = check.program.files["grammar.ctd"]
        elif isinstance(check, Validator):
            names.append(plain_name(f"own_{Path(check.program.name).stem}", names))
            files = wrapped(runner, {"run": check.program}, _EXITS_WITH_42)
            draft.add_folder(f"{_FOLDER}/{names[-1]}", files)
    if not names:
        draft.left_out.append(
            "The package has no input validator, which other tools ask for. Write an input.spec, "
            "or give --validator."
        )


def standalone_validator(spec: Spec) -> bytes:
    """One file of Python, with the spec at its top and the code that reads it at its end."""
    kept = [each for each in spec.statements if _is_built_in(each)]
    lines = spec_text(spec.layout.nodes, kept).encode(errors="replace").splitlines(keepends=True)
    shown = "".join(f"    {line!r}\n" for line in lines)
    modules = copied_modules([_ROOT], _NOT_COPIED).items()
    sources = "".join(f"SOURCES[{name!r}] = {_quoted(text)}\n\n" for name, text in modules)
    text = Path(__file__).with_name("validator_main.py").read_text()
    head, start, call = text.rpartition('if __name__ == "__main__":')
    head = head.replace('SPEC: bytes = b""', f"SPEC = (\n{shown})")
    return f"#!/usr/bin/env python3\n{head}{sources}\n{start}{call}".encode()


def _quoted(text: str) -> str:
    """A string literal that keeps the lines of the text."""
    return '"""\\\n' + re.sub(r'\\|"(?="")', r"\\\g<0>", text) + '"""'


def _is_built_in(statement: Statement) -> bool:
    known = {each.name for each in RULES}
    return all(e.word in known for e in simple_parts(statement) if isinstance(e, Call))


def _unchecked(spec: Spec) -> list[str]:
    opening = "The package's validator does not check"
    found = [f"{opening} the promise: {each}" for each in spec.promises]
    found += [f"{opening} a rule on the answer: {each.wording}" for each in spec.answer_rules]
    others = (each for each in spec.statements if not _is_built_in(each))
    return found + [f"{opening} the rule of a plugin: {each}" for each in others]


def add_answer_validator(draft: PackageDraft) -> None:
    """For the tests that the draft has. It is no part of the format, but BAPCtools asks for it."""
    lines = []
    for name, data in draft.files.items():
        if name.startswith("data/") and name.endswith(".in"):
            answer = draft.files[f"{name.removesuffix('.in')}.ans"]
            lines.append(f'    "{_checksum(data)}": "{_checksum(answer)}",  # {name}\n')
    text = _CHECKS_AN_ANSWER.format(lines="".join(lines), digits=_DIGITS_OF_A_CHECKSUM)
    draft.files["answer_validators/validate.py"] = text.encode()


def _checksum(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()[:_DIGITS_OF_A_CHECKSUM]
