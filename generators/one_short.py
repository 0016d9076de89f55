"""The deciding fleet is one ship short of a tie."""

from .building import Case, Random, shuffled
from .ties import tied_duels


def generate(rng: Random, size: int) -> Case:
    tied = tied_duels(rng, size)
    humans = tied.humans.copy()
    humans[tied.travel.diagonal().argmax(), 0] -= 1
    return shuffled(rng, Case(humans, tied.aliens, tied.travel))
