"""How many different inputs a search really tried."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import islice

from harness.errors import JudgeError
from harness.running.runner import Runner
from harness.searching.batches import SearchTarget
from harness.sources.source import MAY_BE_THE_SAME_BY_CHANCE, SeenInputs

_MOST_REMEMBERED = 200_000
"""For each source. Beyond that, an input that is not among these counts as new."""


@dataclass
class _Tally:
    first: bytes
    seen: set[bytes] = field(default_factory=set)
    inputs: int = 0
    distinct: int = 0


class Variety:
    def __init__(self, target: SearchTarget) -> None:
        self._sources, self._request = target.sources, target.request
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
        tallies = self._tallies.values()
        if sum(each.inputs for each in tallies) <= MAY_BE_THE_SAME_BY_CHANCE:
            return
        if len({seen for each in tallies for seen in islice(each.seen, 2)}) > 1:
            return
        source = self._sources[next(iter(self._tallies))]
        if cause := source.why_only_one_input(runner, self._request):
            raise JudgeError(f"only one input was tried: {cause}")

    def warnings(self, runner: Runner) -> Iterator[str]:
        for place, tally in self._tallies.items():
            seen = SeenInputs(tally.inputs, tally.distinct, tally.first)
            yield from self._sources[place].warnings(runner, self._request, seen)
