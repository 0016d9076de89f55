"""Python functions as solvers: `FILE.py:NAME`, `FILE.py:*`, and a plugin's strategies."""

import inspect
import json
import os
import re
from collections.abc import Sequence
from dataclasses import fields, replace
from pathlib import Path
from typing import NamedTuple

from harness.building.programs import Program
from harness.errors import InputError, suggestion
from harness.limits import GENEROUS
from harness.plugins.registry import Registry
from harness.running import function_host
from harness.running.invocation import Invocation
from harness.running.runner import Runner
from harness.running.solvers import ArgumentReader, Call, Function, StrategySolver
from harness.verdicts import Verdict
from harness.workspace.words import EVERY_FUNCTION

_HOST = "harness_call.py"
_IMPORT_LIMITS = replace(GENEROUS, seconds=20)


class _Parameter(NamedTuple):
    name: str
    kind: str
    """As `inspect` calls it."""
    has_default: bool


def functions_of(
    runner: Runner, program: Program, wanted: str, reader: ArgumentReader
) -> list[Function]:
    """The file is imported in the sandbox, as only Python can tell what it defines."""
    blank = _hosted(program, reader)

    def named(name: str, call: Call = blank.call, fault: str = "") -> Function:
        return replace(blank, name=f"{program.name}:{name}", variant=name, call=call, fault=fault)

    run = runner.run(Invocation(blank, _IMPORT_LIMITS))
    if run.verdict != Verdict.AC or not run.output:
        fault = f"{program.name} cannot be imported: {run.account}"
        if re.search("EOFError|not enough values|invalid literal|SystemExit", fault):
            fault += '\nIf it reads input as it loads, put that under `if __name__ == "__main__":`.'
        return [named(wanted, fault=fault)]
    described = json.loads(run.output)
    parameters = {name: [_Parameter(*each) for each in own] for name, _, own in described}
    public = [name for name, is_own, _ in described if is_own and not name.startswith("_")]
    names, advice = [wanted], ""
    if wanted == EVERY_FUNCTION:
        names, advice = public, " If it is only a helper, start its name with an underscore."
        if not public:
            raise InputError(f"{program.name} defines no public function")
    elif wanted not in parameters:
        raise InputError(f"{program.name} has no function {wanted!r}; {suggestion(wanted, public)}")
    return [
        named(e, _call(runner.registry, f"{program.name}:{e}", parameters[e], reader, advice))
        for e in names
    ]


def _hosted(program: Program, reader: ArgumentReader) -> Function:
    """The program with our main file. With no function named, that describes the user's file."""
    if program.language.name not in ("python3", "pypy") or program.entry not in program.files:
        raise InputError(f"{program.name} is no file of Python 3, so it has no function to call")
    entry = os.path.join(os.path.dirname(program.entry), _HOST)
    values = {each.name: getattr(program, each.name) for each in fields(program)}
    values |= {
        "files": {**program.files, entry: Path(function_host.__file__).read_bytes()},
        "entry": entry,
        "dependencies": frozenset(program.files),
        "blames_entry": False,
        "entry_without_grader": "",
    }
    return Function(**values, file=program.entry, call=Call(reader))


def called_by_names(
    registry: Registry, strategy: StrategySolver, reader: ArgumentReader
) -> StrategySolver:
    """A strategy of a problem that has no cases of its own takes the names of the spec too."""
    signature = inspect.signature(registry.strategy(strategy.problem, strategy.name).solve)
    parameters = [
        _Parameter(each.name, each.kind.name, each.default is not each.empty)
        for each in signature.parameters.values()
    ]
    return replace(strategy, call=_call(registry, strategy.name, parameters, reader))


def _call(
    registry: Registry,
    solver: str,
    parameters: Sequence[_Parameter],
    reader: ArgumentReader,
    advice: str = "",
) -> Call:
    known = reader.names(registry)
    named = [each for each in parameters if not each.kind.startswith("VAR_")]
    if parameters and not named:
        raise InputError(
            f"{solver} names none of its parameters, which have to be among {', '.join(known)}. "
            "If a decorator hides them, let that use functools.wraps."
        )
    for each in named:
        if each.name not in known and not each.has_default:
            raise InputError(
                f"{solver} has the parameter {each.name}, which is no name of {reader.file}. "
                f"Its names are {', '.join(known)}.{advice}"
            )
    given = [each for each in named if each.name in known]
    # A decorator may pass on only what it gets by place, so as many as can go that way do.
    in_place = (each for each, first in zip(given, named, strict=False) if each is first)
    by_place = tuple(each.name for each in in_place if each.kind != "KEYWORD_ONLY")
    return Call(reader, by_place, tuple(e.name for e in given if e.name not in by_place))
