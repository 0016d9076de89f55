"""The one place that decides which problem a command means, where nobody has named it.

In this order:
1. Tests, a generator program, a spec or a function on the command line mean the user's own problem.
2. A strategy or a generator of the built-in problem means that problem.
3. So does a folder in which nothing of another problem is in sight.
4. So do programs and inputs that prove to be those of the built-in problem.
5. Anything else is a problem of the user's own, and the folder tells what it consists of.
"""

import os
import re
import shlex
from collections.abc import Sequence
from contextlib import chdir, suppress
from dataclasses import replace
from itertools import chain
from pathlib import Path
from typing import NamedTuple

from harness.building.reach import PACKAGE_MARKERS
from harness.checking.outcome import Outcome
from harness.errors import HarnessError, InputError
from harness.files import read_file
from harness.plugins.types import BUILT_IN_PROBLEM
from harness.problems.context import JobContext
from harness.problems.plain import PLAIN
from harness.running.invocation import Invocation
from harness.running.solvers import Solver
from harness.sources.source import DrawRequest
from harness.text import clean_file, hushed, note_once
from harness.workspace.generators import has_generator_program, named_sources
from harness.workspace.job_context import open_job
from harness.workspace.request import FOR_THE_BUILT_IN_PROBLEM, Request
from harness.workspace.roles.folder import FolderRoles
from harness.workspace.settings import FILE, folder_settings
from harness.workspace.solvers import is_a_strategy
from harness.workspace.specs import SPEC_FILE
from harness.workspace.statement_files import statement_here
from harness.workspace.test_folders import some_tests_in
from harness.workspace.words import file_of, is_path, names_a_function

# These are spelled out, since loading the built-in problem would slow down every other one.
_ITS_WORD, _ITS_LAST_TOKENS = b"IMPOSSIBLE", [b"0", b"0"]
_TRIAL_CASES = [b"1 1\n2 1\n1 0\n3\n", b"1 1\n1 0\n5 1\n2\n", b"2 1\n1 1 4 2\n9 1\n2\n1\n"]
_TRIAL_SIZE = 3
_LARGEST_EXAMPLE = 1 << 20


def decide_problem(
    request: Request,
    words: Sequence[str | None] = (),
    generators: Sequence[str] = (),
    has_own_tests: bool = False,
    inputs: Sequence[bytes] = (),
) -> None:
    """Put the problem into the request. `words` name the solvers, and `inputs` were named too."""
    solvers = list(filter(None, words))
    request.generators = generators
    if request.which.problem:
        return
    everyone = [*solvers, request.checks.reference or ""]
    solvers = list(map(file_of, solvers))
    has_own_inputs = has_own_tests or has_generator_program(request.registry, generators)
    has_a_function = any(map(names_a_function, everyone))
    if has_own_inputs or _serves_any_problem(request, "generators", generators):
        name = PLAIN
    elif has_a_function or _serves_any_problem(request, "strategies", everyone):
        name = _of_this_folder(request, is_described=not inputs)
    elif generators or _names_a_strategy(request, everyone):
        name = BUILT_IN_PROBLEM
    elif inputs and not (solvers or request.programs.cmd or _description_here()):
        name = BUILT_IN_PROBLEM  # Only its strategies, or its validator, could take them.
    else:
        name = _by_what_is_in_sight(request, solvers, inputs)
    request.which = replace(request.which, problem=name)


def decide_whole_problem(request: Request) -> None:
    """For `verify`, which needs a plugin or a package, so that loose files are of no use."""
    if request.which.problem:
        return
    if named := folder_settings().get("problem"):
        request.admit("problem", named)
    elif not (sign := _description_here()):
        named = BUILT_IN_PROBLEM
    elif (named := _of_this_folder(request, is_described=True)) == PLAIN:
        raise InputError(
            f"{sign} shows that this folder holds a problem of your own, and `verify` takes "
            "only a plugin's problem or a package, such as `harness export DIR` writes. "
            f"{FOR_THE_BUILT_IN_PROBLEM}"
        )
    request.which = replace(request.which, problem=named)


def decide_what_to_export(request: Request, is_own: bool) -> None:
    """`is_own` says that the command names a part of a problem of the user's own."""
    if request.which.problem:
        return
    name = BUILT_IN_PROBLEM
    if is_own or request.checks.reference or _description_here() or statement_here():
        name = _of_this_folder(request, is_described=True)
    request.which = replace(request.which, problem=name)


def require_a_described_problem(request: Request) -> None:
    """For `judge`, whose verdict is taken as final: loose files alone do not say what to judge."""
    if request.is_told_by_the_folder and not _description_here():
        folders, tests = FolderRoles().test_folders(looks_deep=False), "DIR"
        if len(folders) == 1:
            tests = shlex.quote(folders[0])
        raise NotAccepted(
            "nothing was judged, as this folder seems to hold a problem of your own. Give "
            f"--tests {tests}, or run harness init. {FOR_THE_BUILT_IN_PROBLEM}"
        )


class NotAccepted(InputError):
    """Scripts know this command by the exit code of a solution that is not accepted."""

    exit_code = 1


def _description_here() -> str | None:
    """The file that is there only to describe this folder's problem."""
    return next(filter(os.path.lexists, (str(FILE), SPEC_FILE, *PACKAGE_MARKERS)), None)


def _say_that_it_is_assumed() -> None:
    note_once(
        "this is taken as Against Mammoths, the built-in problem. For a problem of your own, give "
        "--tests DIR or -g PROGRAM, or run harness init"
    )


def _serves_any_problem(request: Request, kind: str, words: Sequence[str]) -> bool:
    """Whether a word names a strategy or a generator that a plugin has for the problem `plain`."""
    names = [word for word in words if word and not is_path(word)]
    return bool(names) and not set(names).isdisjoint(request.registry.names_for(kind, PLAIN))


def _names_a_strategy(request: Request, words: Sequence[str]) -> bool:
    """A word that is no file counts too, so that a misspelt name gets its suggestion."""
    names = [word for word in words if word and not is_path(word)]
    if not all(map(os.path.exists, names)):
        return True
    return any(is_a_strategy(request.registry, name) for name in names)


class _Sight(NamedTuple):
    """What one folder shows. Its paths start at the working folder."""

    sign: Path | None
    """A file that belongs to some problem, other than the solvers."""
    programs: list[str]
    """The likely solutions and references."""
    generators: list[str]
    examples: list[bytes]
    """Its first test, if that ends as an input of the built-in problem does."""


def _by_what_is_in_sight(request: Request, solvers: Sequence[str], inputs: Sequence[bytes]) -> str:
    sight = here = _look_into(Path(), solvers, has_a_command=bool(request.programs.cmd))
    if not (here.sign or inputs):
        sight = _beside_the_solvers(solvers) or here
    checks = request.checks
    if sight.sign or inputs or checks.reference or checks.checker or checks.interactor:
        programs = [*solvers, *filter(None, [file_of(checks.reference or "")]), *sight.programs]
        with hushed():
            is_built_in = _proves_built_in(
                request, list(dict.fromkeys(programs)), inputs or sight.examples, sight.generators
            )
        if not is_built_in:
            if sight.sign and sight is not here:
                raise InputError(_go_there(sight.sign))
            return _of_this_folder(request, is_described=not inputs)
    if request.programs.cmd or any(map(os.path.exists, solvers)):
        _say_that_it_is_assumed()
    return BUILT_IN_PROBLEM


def _beside_the_solvers(solvers: Sequence[str]) -> _Sight | None:
    """What another folder shows, if a solver lies in one that holds a problem."""
    for folder in sorted({Path(each).parent for each in solvers} - {Path()}):
        with suppress(OSError, InputError):
            if (sight := _look_into(folder, solvers, has_a_command=False)).sign:
                return sight
    return None


def _look_into(folder: Path, solvers: Sequence[str], has_a_command: bool) -> _Sight:
    named = [os.path.relpath(each, folder) for each in solvers]
    with chdir(folder):
        roles, sign, examples = FolderRoles(), _description_here(), []
        found = roles.candidates(next(iter(named), None))
        # Where there is no program at all, tests and helpers are of use to nobody.
        if found["solution"] or has_a_command:
            tests = _inputs_here(roles)
            helpers = (each for each in roles.helpers() if each not in named)
            sign = sign or next(chain(helpers, tests), None) or statement_here()
            examples = _if_it_ends_so(tests[:1])
        # A program that nobody typed is not run if it is a link, which may lead anywhere.
        programs = [e for e in (*found["solution"], *found["reference"]) if not os.path.islink(e)]
    entry = None
    if sign:
        entry = folder / Path(sign).parts[0]
    return _Sight(
        entry,
        [str(folder / each) for each in programs if each not in named],
        [str(folder / each) for each in found["generator"]],
        examples,
    )


def _of_this_folder(request: Request, is_described: bool) -> str:
    request.is_told_by_the_folder = is_described
    if any(map(os.path.isfile, PACKAGE_MARKERS)):
        request.admit("problem", ".")
        return "."
    return PLAIN


def _go_there(sign: Path) -> str:
    return (
        f"{sign} shows that {sign.parent} holds a problem of its own. Work there, after `cd "
        f"{shlex.quote(str(sign.parent))}`, or name its tests or its generator. "
        f"{FOR_THE_BUILT_IN_PROBLEM}"
    )


def _inputs_here(roles: FolderRoles) -> list[str]:
    # Tests that lie deeper are those of other problems, which have folders of their own.
    with suppress(InputError), hushed():
        for folder in roles.test_folders(looks_deep=False):
            return [each.saved_as[0] for each in some_tests_in(Path(folder)) if each.saved_as]
    return sorted(map(str, Path().glob("*.in")))


def _if_it_ends_so(paths: Sequence[str]) -> list[bytes]:
    with suppress(InputError):
        texts = (clean_file(read_file(each, _LARGEST_EXAMPLE)) for each in paths)
        return [each for each in texts if each.split()[-2:] == _ITS_LAST_TOKENS]
    return []


def _proves_built_in(
    request: Request, words: Sequence[str], examples: Sequence[bytes], generators: Sequence[str]
) -> bool:
    """Whether the inputs read as its inputs, or a program answers them as its solutions do."""
    if examples and all(_reads_as_its_input(request, each) for each in examples):
        return True
    suspects = [word for word in words if _may_print_its_word(word)]
    if not (suspects or request.programs.cmd):
        return False
    problem = request.problem(with_checks=False)
    with (
        suppress(HarnessError),
        open_job(request.registry, problem, request.running, request.trust, (), None) as job,
    ):
        if any(_answers_its_cases(job, each) for each in request.solvers(problem, suspects)):
            return True
        # A solution may be too wrong for that, and then the folder's generator tells.
        for word in generators[:1]:
            request.admit("generator", word)
            (source,) = named_sources(request, problem, [word])
            job.build_helpers([source.program], validators=False)
            return _reads_as_its_input(
                request, source.draw(job.runner, DrawRequest(problem, 1, _TRIAL_SIZE))
            )
    return False


def _may_print_its_word(word: str) -> bool:
    """A folder or a huge file is not read through, and so it may."""
    try:
        return _ITS_WORD in read_file(word, _LARGEST_EXAMPLE).replace(b"\0", b"")
    except InputError:
        return os.path.exists(word)


def _reads_as_its_input(request: Request, data: bytes) -> bool:
    """Its reader stops at the first `0 0`, which other inputs may hold by chance."""
    problem = request.registry.problems()[BUILT_IN_PROBLEM]
    try:
        cases = problem.cases_in(data)
    except InputError:
        return False
    given, read = re.findall(rb"\d+", clean_file(data)), problem.write(cases).split()
    return bool(cases) and len(given) <= len(read)


def _answers_its_cases(job: JobContext, solver: Solver) -> bool:
    """Right or wrong, a solution prints a year or its word for each case, and nothing else.

    Another program may print as many numbers once, but hardly for two counts of cases.
    """
    (ready,) = job.build([solver])
    if isinstance(ready, Outcome):
        return False
    for cases in (_TRIAL_CASES, _TRIAL_CASES + _TRIAL_CASES[1:]):
        trial = b"".join([*cases, b"0 0\n"])
        tokens = job.runner.run(Invocation(ready, job.problem.limits), trial).output.split()
        are_answers = all(each == _ITS_WORD or each.lstrip(b"-").isdigit() for each in tokens)
        if not are_answers or len(tokens) != len(cases):
            return False
    return True
