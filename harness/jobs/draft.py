"""`spec`: a draft input.spec, from a problem's tests or from a generator's inputs."""

from collections.abc import Sequence

from harness.checking.outcome import Test
from harness.errors import InputError
from harness.files import load
from harness.guessing.drafting import draft
from harness.problems.context import JobContext
from harness.shrinking.legality import Legality
from harness.sources.source import DrawRequest, InputSource
from harness.text import counted, note, plainly_spaced
from harness.workspace.specs import small_samples


def draft_from_a_generator(job: JobContext, source: InputSource) -> str:
    job.build_helpers([source.program])
    request = DrawRequest(job.problem, 1, None)
    first = source.draw(job.runner, request)  # A generator that fails is reported here.
    inputs = [data for _, _, data in Legality(job, [source], request).drawn] or [first]
    # The name goes into a comment, and must not end it.
    name = " ".join(source.name.split())
    return draft(inputs).text(f"{counted(len(inputs), 'input')} of {name}")


def draft_from_tests(tests: Sequence[Test]) -> str:
    inputs = [data for _, data in small_samples(tests, are_spread=True)]
    if not inputs:
        raise InputError("there are no small tests to learn from; name their folder, or give -g")
    _note_stray_spaces(tests)
    return draft(inputs, others=[each.input for each in tests]).text(counted(len(tests), "test"))


def _note_stray_spaces(tests: Sequence[Test]) -> None:
    names = [each.name for each in tests if (data := load(each.input)) != plainly_spaced(data)]
    if not names:
        return
    place = names[0]
    if len(names) > 1:
        place += f" and {counted(len(names) - 1, 'other test')}"
    note(
        f"in {place}, spaces or line ends are not as a spec demands: single spaces and a final "
        "newline. The draft accepts them once that is mended"
    )
