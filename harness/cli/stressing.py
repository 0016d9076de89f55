"""From arguments to a job and its report, for `stress`."""

import sys
from dataclasses import replace
from pathlib import Path

from harness.cli.request import Request
from harness.cli.session import deliver
from harness.errors import InputError
from harness.jobs.inputs import source_name
from harness.jobs.stress import StressPlan, stress
from harness.jobs.time_limits import settle_time_limit
from harness.problems.base import Problem
from harness.problems.cases import CaseProblem
from harness.reports import hunts
from harness.text import note


def run_stress(
    request: Request, word: str | None, generators: list[str], out: Path | None, plan: StressPlan
) -> int:
    problem = request.problem(False, generators)
    solver, *others = request.solvers(problem, [word] if word else [])
    if others:
        raise InputError("stress takes one solver: a name, a path or one --cmd")
    sources = request.sources(problem, generators)
    if not request.find_reference(problem):
        if not plan.slowest:
            raise InputError("nothing gives the right answers; add --reference or --checker")
        problem.reference = solver
    if isinstance(problem, CaseProblem) and (plan.size or 0) > problem.largest_size:
        raise InputError(f"--size: valid inputs end at size {problem.largest_size}")
    topic = Path(source_name(sources[0])).stem if type(problem) is Problem else problem.name
    plan = replace(plan, sources=sources, out=out or Path("failures", topic))
    if plan.out.exists() and not plan.out.is_dir():
        raise InputError(f"--out: {plan.out} is not a folder")
    with request.bench(problem, solver, *sources) as bench:
        settle_time_limit(bench)
        result = stress(bench, solver, plan)
    for warning in result.warnings:
        note(warning)
    given = any(word.startswith("--seed") for word in sys.argv)
    seed = [] if given else ["--seed", str(plan.seed)]
    return deliver("stress", result, hunts.stress_report, request.output, seed)
