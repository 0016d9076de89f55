"""Makes a Python helper repeatable: its random numbers, and a generator's clock, follow the seed.

Nothing is imported for this. Each library is adjusted when the program itself imports it.
"""

import os
import sys
import time

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence
    from typing import Any

    Adjustments = dict[str, list[Callable[[Any], None]]]

REPLAYED, RECORDED = "draws.in", "draws.out"
_BILLION = 10**9
_STILL_NANOSECONDS = _BILLION // 10
_MOST_STEPS = 10_000
_real_nanoseconds = time.monotonic_ns


class Seeding:
    """Making one adjusts the libraries, and `follow` seeds them.

    The two steps are apart so that the runs of a series can share the first.
    """

    def __init__(self, is_generator: bool) -> None:
        self._key = 0
        self._entropy, self._clock = _Entropy(), _Clock()
        on_import: Adjustments = {"random": [], "numpy.random": []}
        if is_generator:
            os.urandom = self._entropy.draw
            on_import["random"].append(_seed_new_generators)
            on_import["datetime"] = [_redirect_now]
            self._clock.install()
        seeders: Adjustments = {"random": [self._seed_random], "numpy.random": [self._seed_numpy]}
        if is_generator and os.access(REPLAYED, os.F_OK):
            draws = _beside_this("harness_draws.py")["Draws"](REPLAYED, RECORDED)
            seeders["random"].append(draws.watch_random)
            seeders["numpy.random"].append(draws.watch_numpy)
        self._loaded: list[tuple[Callable[[Any], None], object]] = []
        """What `follow` has to do to the libraries that are imported already."""
        for name in list(on_import):
            if module := sys.modules.get(name):
                for adjust in on_import.pop(name):
                    adjust(module)
                self._loaded += [(each, module) for each in seeders.get(name, ())]
            else:
                on_import[name] += seeders.get(name, ())
        sys.meta_path.insert(0, _OnImport(on_import))

    def follow(self, arguments: "Sequence[str]", seed: str) -> None:
        """Seed this process from its arguments. Only a generator has a `seed` as well."""
        words = " ".join(arguments)
        if seed not in words:
            words += seed
        self._key = int.from_bytes(words.encode("utf-8", "surrogateescape"), "big")
        if seed:
            self._entropy.key = self._key
            self._clock.start_at(int(seed))
        for adjust, module in self._loaded:
            adjust(module)

    def _seed_random(self, random: "Any") -> None:
        random.seed(self._key)

    def _seed_numpy(self, legacy: "Any") -> None:
        legacy.seed(_stream(self._key).getrandbits(32))


def _beside_this(name: str) -> "dict[str, Any]":
    """Run a file of this folder, which is no longer on the path, and return its names."""
    path = os.path.join(os.path.dirname(__file__), name)
    names = {"__file__": path}
    with open(path) as file:
        exec(compile(file.read(), path, "exec"), names)
    return names


def _stream(key: int) -> "Any":
    return __import__("_random").Random(key)


class _Entropy:
    """Stands in for the system's random bytes, from which `default_rng()` and `secrets` draw."""

    def __init__(self) -> None:
        self.key = 0
        self._stream: Any = None

    def draw(self, size: int, /) -> bytes:
        self._stream = self._stream or _stream(self.key << 8 | 1)
        return bytes(self._stream.getrandbits(8 * size).to_bytes(size, "big"))


def _seed_new_generators(random: "Any") -> None:
    """`random.Random()` and `random.seed()` ask the system from C, where os.urandom is not seen."""
    plain = random.Random.seed

    def seed(self: object, a: object = None, version: int = 2) -> None:
        plain(self, int.from_bytes(os.urandom(16), "big") if a is None else a, version)

    random.Random.seed = seed
    random.seed, random._urandom = random._inst.seed, os.urandom


def _redirect_now(module: "Any") -> None:
    """CPython's `datetime.now` reads the clock from C. PyPy's asks `time`, and needs nothing."""
    if sys.implementation.name != "cpython":
        return
    # A subclass would fail isinstance checks, so the class itself is changed behind its guard.
    members = __import__("gc").get_referents(vars(module.datetime))[0]
    members["now"] = classmethod(lambda kind, tz=None: kind.fromtimestamp(time.time(), tz))
    members["utcnow"] = classmethod(lambda kind: kind.now(module.timezone.utc).replace(tzinfo=None))
    sys._clear_type_cache()


class _Clock:
    """The clock of building/seeded_clock.c, which explains how it moves."""

    def __init__(self) -> None:
        self._start = self._first_reading = self._steps = 0

    def start_at(self, seed: int) -> None:
        self._start = (_BILLION + seed % _BILLION) * _BILLION + seed * 387_420_489 % _BILLION

    def nanoseconds(self) -> int:
        self._first_reading = self._first_reading or _real_nanoseconds()
        passed = _real_nanoseconds() - self._first_reading
        now = self._start + 1000 * self._steps + (passed if passed > _STILL_NANOSECONDS else 0)
        self._steps = min(self._steps + 1, _MOST_STEPS)
        return now

    def seconds(self) -> float:
        return self.nanoseconds() / 1e9

    def install(self) -> None:
        names = vars(time)
        for name in ("time", "monotonic", "perf_counter"):
            names[name], names[name + "_ns"] = self.seconds, self.nanoseconds
        for name in ("gmtime", "localtime", "ctime"):
            names[name] = self._now_by_default(names[name])

    def _now_by_default(self, convert: "Callable[[float], object]") -> "Callable[..., object]":
        return lambda when=None: convert(self.seconds() if when is None else when)


class _OnImport:
    """An import hook that lets Python load a module as usual, and then adjusts it."""

    def __init__(self, adjustments: "Adjustments") -> None:
        self._adjustments = adjustments

    def find_spec(self, name: str, path: "Any" = None, target: "Any" = None) -> "Any":
        if not (adjustments := self._adjustments.pop(name, None)):
            return None
        spec: Any = next(filter(None, (each.find_spec(name, path) for each in sys.meta_path)), None)
        # A user's own random.py is not the library.
        if spec is None or os.path.dirname(spec.origin or "") == sys.path[0]:
            return spec
        execute = spec.loader.exec_module

        def exec_module(module: object) -> None:
            del spec.loader.exec_module
            execute(module)
            for adjust in adjustments:
                adjust(module)

        spec.loader.exec_module = exec_module
        return spec
