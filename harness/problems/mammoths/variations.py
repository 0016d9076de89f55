"""Valid cases near a given one: simpler ones for shrinking, random ones for --slowest."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations, product
from typing import Any

import numpy as np

from harness.problems.mammoths.case import Case
from harness.problems.mammoths.prover import prove
from harness.problems.mammoths.validator import MAX_VALUE
from harness.problems.steps import lower_values, spans

_FEW_CELLS = 16
_SINGLE_ALIENS_TRIED = 32
_CELLS_WORTH_TRYING_SINGLY = 400


def simpler(case: Case) -> Iterator[Case]:
    yield from _fewer_planets(case)
    yield from _flatter(case)
    yield from _lower_numbers(case)


def _fewer_planets(case: Case) -> Iterator[Case]:
    humans, aliens = map(np.arange, case.travel.shape)
    for alien in aliens[:_SINGLE_ALIENS_TRIED] if len(aliens) > 2 else ():
        yield case.select(humans, aliens[[alien]])
    if len(aliens) > 1 and (plan := prove(case).plan):
        # Leaving out a planet with its attacker keeps the rest of the assignment as tight.
        attackers = np.array([attack.human for attack in plan])
        for start, end in spans(len(aliens)):
            gone = slice(start, end)
            yield case.select(np.delete(humans, attackers[gone]), np.delete(aliens, gone))
    for start, end in spans(len(aliens)):
        yield case.select(humans, np.delete(aliens, slice(start, end)))
    for start, end in spans(len(humans)):
        yield case.select(np.delete(humans, slice(start, end)), aliens)
    if len(humans) > 1 and len(aliens) > 1 and not plan:
        for start, end in spans(min(len(humans), len(aliens))):
            yield case.select(*(np.delete(side, slice(start, end)) for side in (humans, aliens)))
    if 1 < case.travel.size <= _CELLS_WORTH_TRYING_SINGLY:
        for human, alien in product(humans, aliens):
            yield case.select(humans[[human]], aliens[[alien]])
            if len(humans) > 1 and len(aliens) > 1:
                yield case.select(np.delete(humans, human), np.delete(aliens, alien))


def _flatter(case: Case) -> Iterator[Case]:
    """Whole kinds of number at once, which is all that a large case has time for."""
    humans, aliens, travel = case.humans, case.aliens, case.travel
    ranks = np.unique(travel, return_inverse=True)[1].reshape(travel.shape) + 1
    yield Case(humans * 0, aliens * 0, np.ones_like(travel))
    yield Case(humans * 0, aliens * 0, travel)
    for kept in ((0, 0), (1, 0), (0, 1)):
        yield Case(humans * kept, aliens, travel)
        yield Case(humans, aliens * kept, travel)
    for flat in (np.ones_like(travel), ranks, (travel + 1) // 2, travel - travel.min() + 1):
        yield Case(humans, aliens, flat)
    # What decides a battle is the difference between the sides.
    common = np.minimum(humans.min(axis=0), aliens.min(axis=0))
    for shift in (common, common * (1, 0), common * (0, 1)):
        yield Case(humans - shift, aliens - shift, travel)
    yield Case(humans // 2, aliens // 2, travel)


def _lower_numbers(case: Case) -> Iterator[Case]:
    (humans, aliens), first_travel = case.travel.shape, case.humans.size + case.aliens.size
    numbers = np.concatenate([case.humans.ravel(), case.aliens.ravel(), case.travel.ravel()])
    floors = (np.arange(len(numbers)) >= first_travel).astype(np.int64)

    def changed(places: slice | list[int], values: Any) -> Case:
        lowered = numbers.copy()
        lowered[places] = values
        fleets, herds, travel = np.split(lowered, [2 * humans, first_travel])
        return Case(fleets.reshape(-1, 2), herds.reshape(-1, 2), travel.reshape(humans, aliens))

    for start, end in spans(len(numbers)):
        if end - start > 1 and (numbers[start:end] > floors[start:end]).any():
            yield changed(slice(start, end), floors[start:end])
    open_places = np.flatnonzero(numbers > floors).tolist()
    for place in open_places:
        for value in lower_values(int(numbers[place]), int(floors[place])):
            yield changed([place], value)
    if case.travel.size <= _FEW_CELLS:
        # A tie survives only if two numbers fall together.
        for pair in map(list, combinations(open_places, 2)):
            room = int((numbers[pair] - floors[pair]).min())
            for left in lower_values(room):
                yield changed(pair, numbers[pair] - room + left)


def mutate(case: Case, rng: np.random.Generator) -> Case:
    humans, aliens = case.travel.shape
    fleets, herds, travel = case.humans.copy(), case.aliens.copy(), case.travel.copy()
    rows = rng.choice(humans, rng.integers(1, humans // 8 + 2), replace=False)
    columns = rng.choice(aliens, rng.integers(1, aliens // 8 + 2), replace=False)
    scale = int(10 ** rng.uniform(0, 4))
    match rng.integers(11):
        case 0:
            travel[rows] += rng.integers(-scale, scale + 1, (len(rows), 1))
        case 1:
            travel[:, columns] += rng.integers(-scale, scale + 1, len(columns))
        case 2:
            travel += rng.integers(-scale, scale + 1, travel.shape)
        case 3:
            travel[rows] = travel[rng.integers(humans)]
        case 4:
            travel = (MAX_VALUE * (travel / travel.max()) ** rng.uniform(0.5, 2)).astype(np.int64)
        case 5:
            fleets[rows] += rng.integers(-scale, scale + 1, (len(rows), 2))
            herds[columns] += rng.integers(-scale, scale + 1, (len(columns), 2))
        case 6:
            return case.select(rng.permutation(humans), rng.permutation(aliens))
        case 7 | 8 | 9:
            return _restructured(case, rng)
        case _:
            orders = (travel.sum(axis=axis).argsort()[:: rng.choice((1, -1))] for axis in (1, 0))
            return case.select(*orders)
    return Case(fleets.clip(0, MAX_VALUE), herds.clip(0, MAX_VALUE), travel.clip(1, MAX_VALUE))


def _restructured(case: Case, rng: np.random.Generator) -> Case:
    """Noise rarely makes an input harder; order does. Each kind of it is imposed or not."""
    humans, aliens = case.travel.shape
    costs = case.travel[case.travel.sum(axis=1).argsort()][:, case.travel.sum(axis=0).argsort()]
    rows, columns = np.indices(costs.shape)
    if rng.integers(2):
        rows, columns = columns, rows
    usable = columns <= rows + rng.integers(3) if rng.integers(2) else np.full(costs.shape, True)
    if rng.integers(3):
        # All costs differ, and rise line by line.
        order = (rows * max(humans, aliens) + columns)[usable].argsort().argsort()
        costs[usable] = order * min(len(order), MAX_VALUE - 1) // len(order) + 1
    costs[~usable] = MAX_VALUE
    for lines in (rows, columns):
        if rng.integers(3):
            costs[lines == rng.choice((0, lines.max()))] = 1
    return Case([[MAX_VALUE, 0]] * humans, [[0, 0]] * aliens, costs)
