"""Asks the compiler in use how its `unordered_map` grows, so that keys can be made to collide."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from harness.building.families import family
from harness.building.flags import split_words
from harness.building.programs import Program
from harness.building.toolchains import MissingTool
from harness.inputs.shapes.aimed import COLLIDING_BUCKETS
from harness.limits import GENEROUS
from harness.plugins.types import Language
from harness.problems.context import JobContext
from harness.running.invocation import Invocation
from harness.running.runner import Runner
from harness.sources.source import InputSource

_SOURCE = b"""#include <cstdio>
#include <unordered_map>
int main() {
    std::unordered_map<long long, int> table;
    for (long long key = 0; key < 400000; key++) {
        unsigned long before = table.bucket_count();
        table[key];
        if (table.bucket_count() != before) std::printf("%lu\\n", 0ul + table.bucket_count());
    }
}
"""


def bucket_counts(
    job: JobContext, solvers: Sequence[object], sources: Sequence[InputSource]
) -> tuple[int, ...]:
    """The compiler is asked only if a solver has such a table, or if the shape is asked for."""
    if not any(each.keeps_shapes_at_any_size for each in sources):
        return ()
    for solver in solvers:
        if isinstance(solver, Program) and _has_a_table(solver):
            flags = [each for each in split_words(solver.flags) if each.startswith("-stdlib")]
            return _asked(job, solver.language, " ".join(flags))
    if any(COLLIDING_BUCKETS in each.name for each in sources):
        return _asked(job, job.runner.registry.languages()["cpp"], "")
    return ()


def _has_a_table(program: Program) -> bool:
    is_cpp = family(program.language) == "cpp"
    return is_cpp and any(b"unordered_" in text for text in program.files.values())


def _asked(job: JobContext, language: Language, flags: str) -> tuple[int, ...]:
    language = replace(language, project=None)
    program = Program(
        "a trial of unordered_map", language, {"main.cpp": _SOURCE}, "main.cpp", flags
    )
    return job.alone(_run, program, None)


def _run(runner: Runner, program: Program, _: None) -> tuple[int, ...]:
    with suppress(MissingTool, ValueError):
        return tuple(map(int, runner.run(Invocation(program, GENEROUS)).output.split()))
    return ()
