"""Records a Python generator's random draws, and replays changed ones. Runs in its fork.

A draw is a whole number below a bound, and belongs to the place in the script that asked for it.
Each place replays its own draws, so leaving one out does not shift those of the others.
"""

import os
import random
import sys
from collections.abc import Callable
from functools import partial
from typing import Any

REPLAYED, RECORDED = "draws.in", "draws.out"
_MOST_DRAWS = 20_000
_FLOAT_STEPS = 1 << 53


class Draws:
    def __init__(self) -> None:
        with open(REPLAYED, "rb") as file:
            numbers = list(map(int, file.read().split()))
        self._waiting: dict[int, list[int]] = {}
        for place, value in zip(numbers[-2::-2], numbers[::-2], strict=True):
            self._waiting.setdefault(place, []).append(value)
        self._made: list[str] = []
        self._hook_random()
        if numpy_random := sys.modules.get("numpy.random"):
            self._hook_numpy(numpy_random)

    def save(self) -> None:
        with open(RECORDED, "w") as file:
            file.write(" ".join(self._made))

    def draw(self, bound: int, natural: int) -> int:
        """`natural` is what the generator's own stream gave, for when nothing is left to replay."""
        frame, place, outer = sys._getframe(1), 0, 0
        while frame.f_back and outer < 3:
            if frame.f_code.co_filename not in (__file__, random.__file__):
                place, outer = (place * 1009 + frame.f_lineno) * 1009 + frame.f_lasti, outer + 1
            frame = frame.f_back
        waiting = self._waiting.get(place)
        value = min(waiting.pop(), bound - 1) if waiting else natural
        self._made.append(f"{place} {value}")
        if len(self._made) > _MOST_DRAWS:
            os._exit(1)
        return value

    def _hook_random(self) -> None:
        kind: Any = random.Random
        raw_bits, raw_float = kind.getrandbits, kind.random

        def below(rng: random.Random, bound: int) -> int:
            # As the module does it, so that recording changes nothing.
            while (natural := raw_bits(rng, bound.bit_length())) >= bound > 0:
                pass
            return self.draw(bound, natural)

        kind._randbelow = below
        kind.getrandbits = lambda rng, bits: self.draw(1 << bits, raw_bits(rng, bits))
        kind.random = lambda rng: self._fraction(raw_float(rng))
        shared = vars(random)["_inst"]
        vars(random).update(random=shared.random, getrandbits=shared.getrandbits)

    def _fraction(self, natural: float) -> float:
        return self.draw(_FLOAT_STEPS, int(natural * _FLOAT_STEPS)) / _FLOAT_STEPS

    def _hook_numpy(self, module: Any) -> None:
        make, make_legacy = module.default_rng, module.RandomState
        module.default_rng = lambda *seed, **named: _NumpyDraws(make(*seed, **named), self)
        # NumPy itself needs this name to be a class.
        new = {"__new__": lambda _, *seed, **named: _NumpyDraws(make_legacy(*seed, **named), self)}
        module.RandomState = type("RandomState", (), new)
        shared = _NumpyDraws(module.mtrand._rand, self)
        for name in ("randint", "random", "rand", "permutation", "shuffle", "choice"):
            setattr(module, name, getattr(shared, name))


class _NumpyDraws:
    """One of NumPy's generators. Its other distributions are passed through, and stay as drawn."""

    def __init__(self, rng: Any, draws: Draws) -> None:
        self._rng, self._draws, self._numpy = rng, draws, sys.modules["numpy"]

    def __getattr__(self, name: str) -> Any:
        real = getattr(self._rng, name)
        if name in ("integers", "randint"):
            return partial(self._integers, real)
        if name in ("random", "rand"):
            return lambda *given, **named: self._each(self._draws._fraction, real(*given, **named))
        return real

    def _each(self, function: Callable[..., Any], natural: Any, *more: Any) -> Any:
        numpy = self._numpy
        columns = (each.ravel().tolist() for each in numpy.broadcast_arrays(natural, *more))
        values = list(map(function, *columns))
        if isinstance(natural, numpy.ndarray):
            return numpy.array(values, natural.dtype).reshape(natural.shape)
        return type(natural)(values[0])

    def _integers(self, real: Any, low: Any, high: Any = None, *given: Any, **named: Any) -> Any:
        natural, extra = real(low, high, *given, **named), bool(named.get("endpoint"))

        def one(value: int, start: int, stop: int) -> int:
            return int(start) + self._draws.draw(int(stop) - int(start) + extra, value - int(start))

        return self._each(one, natural, *((0, low) if high is None else (low, high)))

    def _distinct(self, size: int, natural: Any) -> Any:
        """Each index as its place among those still free."""
        free, were_free = list(range(size)), list(range(size))

        def one(value: int) -> int:
            were_free.pop(place := were_free.index(value))
            return free.pop(self._draws.draw(len(free), place))

        return self._each(one, natural)

    def _items(self, items: Any) -> Any:
        return (
            self._numpy.arange(items)
            if self._numpy.ndim(items) == 0
            else self._numpy.asarray(items)
        )

    def permutation(self, items: Any) -> Any:
        size = len(items := self._items(items))
        return items[self._distinct(size, self._rng.permutation(size))]

    def shuffle(self, items: Any) -> None:
        order = self.permutation(len(items))
        items[:] = [items[place] for place in order] if isinstance(items, list) else items[order]

    def choice(self, a: Any, size: Any = None, replace: bool = True, p: Any = None) -> Any:
        count = len(items := self._items(a))
        natural = self._rng.choice(count, size, replace, p)
        if p is not None:
            return items[natural]  # A lower index may have no chance at all.
        return items[
            self._each(partial(self._draws.draw, count), natural)
            if replace
            else self._distinct(count, natural)
        ]
