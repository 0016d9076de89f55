"""Opens what a job works with: a runner and an executor."""

import os
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager

from harness.errors import InputError
from harness.files import naming
from harness.plugins.registry import Registry
from harness.problems.context import JobContext
from harness.problems.problem import Problem
from harness.running.executors import Executor, LocalPool
from harness.running.runner import Runner, Setup
from harness.trust import Trust
from harness.workspace.options import RunOptions


@contextmanager
def open_job(
    registry: Registry,
    problem: Problem,
    options: RunOptions,
    trust: Trust,
    involved: Sequence[object],
    cluster: str | None,
) -> Iterator[JobContext]:
    """`involved` holds the solvers and the sources, whose needs a cluster has to meet."""
    if options.no_sandbox and options.require_sandbox:
        raise InputError("give --no-sandbox or --require-sandbox, not both")
    for path in options.allow_read or ():
        with naming("allow reading", path):
            path.stat()
    setup = Setup(
        registry.requested,
        confined=not options.no_sandbox,
        require_sandbox=options.require_sandbox,
        secrets=trust.secrets,
        also_readable=tuple(map(os.path.abspath, options.allow_read or ())),
        compile_limits=problem.compile_limits,
    )
    with ExitStack() as stack:
        runner = stack.enter_context(Runner(setup, registry))
        executor: Executor = LocalPool(runner, options.jobs)
        if cluster:
            # Few commands need its logging and pickling.
            from harness.running.cluster import connect

            programs = [getattr(each, "program", each) for each in (*involved, problem.reference)]
            executor = stack.enter_context(connect(cluster, setup, programs))
        yield JobContext(problem, runner, executor)
