"""Where a statement leaves something open, each way is tried in turn, and the samples decide."""

from collections.abc import Hashable, Iterator, Sequence
from typing import TypeVar

from harness.statements.outline import NotUnderstood

_Option = TypeVar("_Option")
_MOST_READINGS = 60
"""They come in the order of likelihood, so a later one that fits would do so by chance."""


class Choices:
    """The choices of one reading. Code that reads calls `pick`, and need not know of the others."""

    def __init__(self, given: Sequence[int] = ()) -> None:
        self._given = given
        self.made: list[tuple[int, int]] = []
        """For each choice, the option that was taken, and how many there were."""
        self.blind: list[str] = []
        """The questions on which the statement had nothing to say."""
        self._by_topic: dict[Hashable, int] = {}

    def pick(self, options: Sequence[_Option], topic: Hashable = None) -> _Option:
        """The likeliest option comes first. All choices of one topic go the same way."""
        if not options:
            raise NotUnderstood
        if topic is not None and topic in self._by_topic:
            return options[min(self._by_topic[topic], len(options) - 1)]
        taken = 0
        if len(self.made) < len(self._given):
            taken = self._given[len(self.made)]
        self.made.append((taken, len(options)))
        self._by_topic[topic] = taken
        return options[taken]

    def pick_blindly(self, options: Sequence[_Option], question: str) -> _Option:
        """For options that are equally likely, so that it matters if the samples fit several."""
        if len(options) > 1:
            self.blind.append(question)
        return self.pick(options)


def all_choices() -> Iterator[Choices]:
    """Those with fewer unlikely options come first. Use each one before asking for the next."""
    waiting: list[list[int]] = [[]]
    for given in waiting:
        choices = Choices(given)
        yield choices
        taken = [option for option, _ in choices.made]
        for place in range(len(given), len(taken)):
            waiting += [[*taken[:place], other] for other in range(1, choices.made[place][1])]
        del waiting[_MOST_READINGS:]
