"""How many different inputs a search really tried, and whether a seed gives its input again."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import islice

from harness.errors import JudgeError
from harness.jobs.stress.search import Search, checksum
from harness.problems.program_source import READS_STANDARD_INPUT
from harness.problems.sources import InputSource
from harness.running.runner import Runner

_MOST_REMEMBERED = 200_000
"""For each generator. Beyond that, an input that is not among these counts as new."""
_MAY_BE_CHANCE = 2
"""So many seeds may well give the same small input."""


@dataclass
class _Tally:
    first: bytes
    seen: set[bytes] = field(default_factory=set)
    inputs: int = 0
    distinct: int = 0


class Variety:
    def __init__(self, search: Search) -> None:
        self._search = search
        self._tallies: dict[int, _Tally] = {}

    def add(self, source: int, checksums: Sequence[bytes]) -> int:
        """Returns how many are new. Batches have to come in their order."""
        new = 0
        for each in checksums:
            tally = self._tallies.setdefault(source, _Tally(each))
            tally.inputs += 1
            if each not in tally.seen:
                tally.distinct, new = tally.distinct + 1, new + 1
                if len(tally.seen) < _MOST_REMEMBERED:
                    tally.seen.add(each)
        return new

    def require_several(self, runner: Runner) -> None:
        """One input that was tried many times is no pass, unless a spec allows no other."""
        tallies, sources = self._tallies.values(), self._search.sources
        if sum(each.inputs for each in tallies) <= _MAY_BE_CHANCE:
            return
        if len({seen for each in tallies for seen in islice(each.seen, 2)}) > 1:
            return
        source = sources[next(iter(self._tallies))]
        if source.program:
            raise JudgeError(f"only one input was tried: {self._why_the_same(runner, source)}")
        if source.validity == "guessed":
            raise JudgeError(
                "only one input was tried, as the samples suggest no other that the reference "
                "takes; write the constraints down, starting from: harness spec > input.spec"
            )

    def warnings(self, runner: Runner) -> Iterator[str]:
        search = self._search
        for place, tally in self._tallies.items():
            if not (source := search.sources[place]).program:
                continue
            subject = f"the generator {source.name}"
            if tally.inputs > _MAY_BE_CHANCE and tally.distinct == 1:
                yield self._why_the_same(runner, source)
            elif tally.distinct * 2 < tally.inputs:
                advice = "let it draw from more, and check that it uses its seed"
                if source.reads_standard_input(runner, search.order):
                    advice = f"it {READS_STANDARD_INPUT}"
                yield (
                    f"{subject} gave only {tally.distinct:,} distinct inputs in {tally.inputs:,}; "
                    + advice
                )
            with suppress(JudgeError):
                if checksum(source.draw(runner, search.order)) != tally.first:
                    yield (
                        f"{subject} does not give the same input again for a seed, so --seed will "
                        "not reproduce this run; it gets its seed as its first argument"
                    )

    def _why_the_same(self, runner: Runner, source: InputSource) -> str:
        cause = "has a fixed seed, or draws nothing; it gets its seed as its first argument"
        if source.reads_standard_input(runner, self._search.order):
            cause = READS_STANDARD_INPUT
        return f"the generator {source.name} gave the same input every time. It {cause}"
