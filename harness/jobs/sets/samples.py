"""Takes a problem's samples into a set."""

from collections.abc import Sequence
from dataclasses import replace

from harness.checking.outcome import Test
from harness.files import load
from harness.jobs.sets.finishing import NoTest, finished
from harness.jobs.sets.result import NewTest
from harness.problems.context import JobContext
from harness.problems.validating import as_validated
from harness.text import clean_file, counted
from harness.workspace.made_sets import SAMPLE

_MOST_SAMPLES = 10
"""No statement shows more. A folder with more holds other tests too."""


def sample_tests(
    job: JobContext, samples: Sequence[Test], known: set[bytes], warnings: list[str]
) -> list[NewTest]:
    """Those that are not `known` yet, which they then are. Each keeps its own answer."""
    problem = job.problem.changed(validators=[e.as_written() for e in job.problem.validators])
    samples = [each for each in samples if clean_file(load(each.input)) not in known]
    if len(samples) > _MOST_SAMPLES:
        left_out = counted(len(samples) - _MOST_SAMPLES, "more test")
        warnings.append(f"Only {_MOST_SAMPLES} samples are taken, and not {left_out} beside them.")
    found: list[NewTest] = []
    for sample in samples[:_MOST_SAMPLES]:
        test: Test | NoTest = as_validated(job.runner, problem, sample)
        assert isinstance(test, Test)
        if test.answer is None:
            test = finished(job.runner, problem, test)
        if isinstance(test, NoTest):
            warnings.append(f"{sample.place} is left out, as there the reference {test.cause}.")
        elif (data := load(test.input)) not in known:
            known.add(data)
            found.append(NewTest(replace(test, name=f"sample-{len(found) + 1}"), SAMPLE))
    return found
