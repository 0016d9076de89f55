"""`export` of the folder's own problem: its tests are checked, and its solutions are judged."""

import math
from collections.abc import Sequence
from dataclasses import replace

from harness.building.programs import Program
from harness.checking.outcome import Outcome, Test
from harness.errors import InputError, JudgeError
from harness.files import load
from harness.formats.exporting.checkers import add_checker
from harness.formats.exporting.package import PackageDraft, plain_name
from harness.formats.exporting.programs import as_a_submission
from harness.formats.exporting.statement import add_statement
from harness.formats.exporting.validators import add_answer_validator, add_input_validators
from harness.jobs.judge import Assignment, run_tests
from harness.jobs.sets.finishing import NoTest, finished
from harness.jobs.sets.making import Making, require_a_sound_reference
from harness.jobs.sets.result import MOST_TESTS
from harness.jobs.suggested_limit import MARGINS, suggested_seconds
from harness.limits import MEGABYTE
from harness.problems.context import JobContext
from harness.problems.expectations import counts_as
from harness.problems.problem import Problem
from harness.problems.validating import as_validated
from harness.running.runner import Runner
from harness.running.solvers import Solver
from harness.searching.hash_tables import bucket_counts
from harness.sources.source import DrawRequest
from harness.text import counted, note, plainly_spaced
from harness.verdicts import Verdict
from harness.workspace.own_package import OwnProblem

_USUAL_OUTPUT_MB = 8
"""What a package allows if it says nothing."""
_LEGACY_SAFETY_MARGIN = 2
_FOLDERS = {"WA": "wrong_answer", "TLE": "time_limit_exceeded", "RTE": "run_time_error"}


def export_own_problem(job: JobContext, own: OwnProblem, draft: PackageDraft) -> None:
    """Fill the draft. Raises InputError if the result would be no package."""
    problem = job.problem
    add_checker(draft, job.runner, problem)
    add_input_validators(draft, job.runner, problem.validators)
    title = add_statement(draft, own.statement, own.name)
    job.build_helpers([each.program for each in own.sources])
    draft.left_out += own.doubts
    tests = _ready_tests(job, [*own.samples, *own.secret])
    if not own.secret:
        tests += _made_tests(job, own, tests, draft)
    _add_tests(draft, problem, tests, len(own.samples))
    seconds = _add_submissions(job, own, tests, draft)
    limits = replace(problem.limits, seconds=seconds)
    longest = max(len(load(each.answer or b"")) for each in tests) / MEGABYTE
    if not limits.output_mb and 2 * longest > _USUAL_OUTPUT_MB:
        limits = replace(limits, output_mb=math.ceil(2 * longest))
    draft.describe(title, f"{own.name} {title}", "unknown", limits)
    if draft.is_legacy:
        draft.files[".timelimit"] = f"{seconds:g}\n".encode()
        draft.left_out.append(
            f"The legacy format has no time limit. The {seconds:g} s are in .timelimit, which "
            "DOMjudge reads. Kattis derives its own from the accepted solutions."
        )


def _add_tests(draft: PackageDraft, problem: Problem, tests: Sequence[Test], samples: int) -> None:
    """The first so many are the samples."""
    is_spacing_free = problem.compares_tokens and not any(
        "space_change_sensitive" in each.args for each in problem.checks
    )
    names: list[str] = []
    for place, test in enumerate(tests):
        names.append(plain_name(test.name.replace(".", "-"), names))
        if is_spacing_free:
            # Other tools warn of a space at the end of a line, which many solutions print.
            test = replace(test, answer=plainly_spaced(load(test.answer or b"")))
        draft.add_test(replace(test, name=names[-1]), is_sample=place < samples)
    if not (draft.is_legacy or problem.interactor):
        add_answer_validator(draft)


def _made_tests(
    job: JobContext, own: OwnProblem, samples: Sequence[Test], draft: PackageDraft
) -> list[Test]:
    """The secret tests of a folder that has only samples, as `harness tests` would make them."""
    if not (own.sources and job.problem.reference):
        raise InputError(
            "a package needs secret tests, and there are only samples. Give --tests DIR, or an "
            "input.spec or a generator with a --reference, from which they are then made"
        )
    require_a_sound_reference(job)
    buckets = bucket_counts(job, own.solutions, own.sources)
    request = DrawRequest(job.problem, 0, None, bucket_counts=buckets)
    making = Making(job, request, own.sources, {load(each.input) for each in samples})
    making.fill(MOST_TESTS - len(samples))
    made = [replace(e.test, name=f"{at:02}-{e.test.name}") for at, e in enumerate(making.tests, 1)]
    note(f"there are only samples, so {counted(len(made), 'test')} were made for the package")
    draft.left_out += [*making.warnings, *making.uncovered]
    return made


def _ready_tests(job: JobContext, tests: Sequence[Test]) -> list[Test]:
    ready = {}
    for (place, _), test in job.executor.map(_ready, job.problem, list(enumerate(tests))):
        ready[place] = test
        job.progress("checking the tests", len(ready) / len(tests))
    return [ready[place] for place in range(len(tests))]


def _ready(runner: Runner, problem: Problem, item: tuple[int, Test]) -> Test:
    place, test = item[1].place, as_validated(runner, problem, item[1])
    if test.answer is not None or problem.interactor:
        return test
    if not problem.reference:
        raise InputError(f"the test {place} has no answer; give --reference")
    if isinstance(answered := finished(runner, problem, test), NoTest):
        raise InputError(
            f"the test {place} has no answer, and there the reference {answered.cause}"
        )
    return answered


def _add_submissions(
    job: JobContext, own: OwnProblem, tests: Sequence[Test], draft: PackageDraft
) -> float:
    """Each is judged as the package will hold it, and goes under its verdict. Returns the limit."""
    problem, margin = job.problem, MARGINS.below_too_slow
    if draft.is_legacy:
        margin = _LEGACY_SAFETY_MARGIN
    programs = _as_submissions(job, [*own.solutions, *own.guessed], draft)
    limits = replace(problem.limits, seconds=problem.limits.seconds * margin)
    runs = run_tests(job, [Assignment(each, tests) for each in programs.values()], limits)
    outcomes = dict(zip(programs, runs, strict=True))
    for failure in (e for each in runs for e in each if e.verdict == Verdict.JE):
        raise JudgeError(f"on the test {failure.name}: {failure.message}")
    seconds = problem.limits.seconds
    right = [e.cpu_seconds for each in runs if not _verdicts(each, seconds) for e in each]
    if not right:
        raise InputError(_why_none_is_accepted(outcomes, seconds, draft))
    if not own.has_a_time_limit:
        seconds = max(seconds, suggested_seconds(right))
    elif max(right) * MARGINS.above_accepted > seconds:
        draft.left_out.append(
            f"An accepted solution takes {max(right):.2f} s, and the format wants twice that as "
            "the time limit, so `verify` will object. "
            f"--time-limit {suggested_seconds(right):g} would do."
        )
    guessed, names = {each.name for each in own.guessed}, list[str]()
    for name, program in programs.items():
        folder = _folder_for(outcomes[name], seconds, margin, limits.seconds, draft.is_legacy)
        if name in guessed and all(each.verdict.failed for each in outcomes[name]):
            draft.left_out.append(f"{name} is left out, as it passes no test and nobody named it.")
        elif not folder:
            draft.left_out.append(
                f"{name} is left out: it is too slow, but not by the {margin:g} times that the "
                "format asks for."
            )
        else:
            names.append(plain_name(program.name, names))
            _add_submission(draft, f"submissions/{folder}/{names[-1]}", program)
            draft.placed[name] = folder
    return seconds


def _add_submission(draft: PackageDraft, path: str, program: Program) -> None:
    if program.name in program.files:
        draft.files[path] = program.files[program.name]
        return
    draft.add_folder(path, program.files)
    if any("/" in each for each in program.files):
        draft.left_out.append(f"{path} has a subfolder, which BAPCtools does not take.")


def _as_submissions(
    job: JobContext, solvers: Sequence[Solver], draft: PackageDraft
) -> dict[str, Program]:
    """Those that a package can hold and that build so, by the names that the user knows."""
    programs = {}
    for solver in solvers:
        try:
            if not isinstance(solver, Program):
                raise InputError("a package holds only programs")
            programs[solver.name] = as_a_submission(job.runner, solver)
        except InputError as error:
            draft.left_out.append(f"{solver.name} is left out: {error}.")
    for name, ready in zip(list(programs), job.build(list(programs.values())), strict=True):
        if isinstance(ready, Outcome):
            reason = ready.message.strip().partition("\n")[0]
            draft.left_out.append(f"{name} is left out, as it does not build by itself: {reason}")
            del programs[name]
    return programs


def _verdicts(outcomes: Sequence[Outcome], seconds: float) -> set[str]:
    """Its failures under this limit, by the three names that the format has for them."""
    found = set()
    for each in outcomes:
        if each.cpu_seconds > seconds:
            found.add("TLE")
        elif each.verdict.failed:
            found.add(min(counts_as(each.verdict) & _FOLDERS.keys()))
    return found


def _folder_for(
    outcomes: Sequence[Outcome], seconds: float, margin: float, allowed: float, is_legacy: bool
) -> str | None:
    """None if no folder of the format fits. The runs were stopped after `allowed` seconds."""
    verdicts = _verdicts(outcomes, seconds)
    is_clearly_slow = allowed >= seconds * margin and any(e.verdict == "TLE" for e in outcomes)
    if not verdicts:
        return "accepted"
    if is_legacy and "RTE" in verdicts:
        return _FOLDERS["RTE"]
    is_doubtful = "TLE" in verdicts and not is_clearly_slow
    if not is_legacy and (len(verdicts) > 1 or is_doubtful):
        return "rejected"
    if is_doubtful:
        return None
    return _FOLDERS[min(verdicts)]


def _why_none_is_accepted(
    outcomes: dict[str, list[Outcome]], seconds: float, draft: PackageDraft
) -> str:
    lines = ["a package needs an accepted solution, and none passes every test in time"]
    for name, own in outcomes.items():
        failed = next(each for each in own if _verdicts([each], seconds))
        lines.append(f"{name} gets {min(_verdicts([failed], seconds))} on {failed.name}.")
    lines += [each for each in draft.left_out if " is left out" in each]
    return "\n".join([*lines, "Name one after the folder, or give a longer --time-limit."])
