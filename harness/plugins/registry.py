"""Loads plugins and finds what they offer by name."""

from __future__ import annotations

import importlib
import importlib.util
import os
import sys
import zlib
from collections.abc import Sequence
from contextlib import redirect_stdout
from typing import Any, NamedTuple

import pluggy

from harness.errors import InputError, describe, unknown_name
from harness.plugins import hooks
from harness.plugins.case_problem import CaseProblem
from harness.plugins.entry_points import EntryPoint, entry_points
from harness.plugins.neighbours import allow_neighbours
from harness.plugins.types import (
    BUILT_IN_PROBLEM,
    Checker,
    Format,
    Generator,
    Language,
    Reader,
    Report,
    RuleWord,
    Shape,
    Strategy,
)
from harness.text import note

KINDS: dict[str, Any] = {
    "problems": CaseProblem,
    "strategies": Strategy,
    "generators": Generator,
    "languages": Language,
    "formats": Format,
    "checkers": Checker,
    "reports": Report,
    "rules": RuleWord,
    "shapes": Shape,
    "readers": Reader,
}
"""For each hook `harness_KIND`, the class of what it returns."""
LATER_NAMES = {
    "languages": "ruby pascal csharp",
    "checkers": "score",
    "rules": "alphabet bipartite matches reaches real",
    "reports": "markdown csv svg",
    "shapes": (
        "binary-multiples chain colliding-dict-keys colliding-map-keys colliding-set-keys complete "
        "costly-short-cuts edges-reversed few-long-rows funnel inwards large-primes light-rungs "
        "many-edges median-of-three midway narrow-grid odd-last-letter one-outlier parabola "
        "rising-weights round-numbers sawtooth sparse thue-morse valley"
    ),
}
"""Plugins could have these names before they were built in, so theirs take the place of ours."""


class Offer(NamedTuple):
    item: Any
    plugin: str


class Registry:
    """Installed plugins, then those named by `--plugin`.

    A broken installed plugin is left out with a note, as it must not disable the whole tool.
    A broken plugin that the user asked for is an error.
    """

    def __init__(self, requested: Sequence[str] = ()) -> None:
        self.requested = tuple(dict.fromkeys(map(_absolute, requested)))
        self._offers: dict[str, list[Offer]] = {}
        self._manager = pluggy.PluginManager("harness")
        self._manager.add_hookspecs(hooks)
        installed = list(entry_points("harness"))
        self._ours = {entry.name for entry in installed if _built_in(entry)}
        for entry in sorted(installed, key=lambda entry: (not _built_in(entry), entry.name)):
            self._register(entry.name, entry)
        for name in self.requested:
            self._register(name, None)

    def offers(self, kind: str) -> list[Offer]:
        """Everything of one of the `KINDS`, in the order of loading."""
        if kind not in self._offers:
            hook = getattr(self._manager.hook, f"harness_{kind}")
            offers = [offer for each in hook.get_hookimpls() for offer in self._call(kind, each)]
            offers = self._without_replaced(kind, offers)
            _refuse_duplicates(kind, offers)
            self._offers[kind] = offers
        return self._offers[kind]

    def all(self, kind: str) -> dict[str, Any]:
        return {item.name: item for item, _ in self.offers(kind)}

    def named(self, kind: str, name: str) -> Any:
        if name not in (known := self.all(kind)):
            raise unknown_name(kind.removesuffix("s"), name, known)
        return known[name]

    def names_for(self, kind: str, problem: str) -> list[str]:
        """The "strategies" or "generators" of a problem."""
        # Those of the built-in problem load NumPy, which no other problem should wait for.
        hooks = getattr(self._manager.hook, f"harness_{kind}").get_hookimpls()
        if problem != BUILT_IN_PROBLEM and {each.plugin_name for each in hooks} <= self._ours:
            return []
        return list(self._for_problem(kind, problem))

    def strategies(self, problem: str) -> dict[str, Strategy]:
        return self._for_problem("strategies", problem)

    def generators(self, problem: str) -> dict[str, Generator]:
        return self._for_problem("generators", problem)

    def problems(self) -> dict[str, CaseProblem]:
        return self.all("problems")

    def languages(self) -> dict[str, Language]:
        return self.all("languages")

    def strategy(self, problem: str, name: str) -> Strategy:
        known = self.strategies(problem)
        if name not in known:
            raise unknown_name("strategy", name, known)
        return known[name]

    def _without_replaced(self, kind: str, offers: list[Offer]) -> list[Offer]:
        theirs = {each.item.name for each in offers if each.plugin not in self._ours}
        replaced = theirs.intersection(LATER_NAMES.get(kind, "").split())
        return [e for e in offers if not (e.plugin in self._ours and e.item.name in replaced)]

    def _for_problem(self, kind: str, problem: str) -> dict[str, Any]:
        return {item.name: item for item, _ in self.offers(kind) if item.problem == problem}

    def _register(self, name: str, entry: EntryPoint | None) -> None:
        plugin = None
        try:
            with redirect_stdout(sys.stderr):
                plugin = entry.load() if entry else _import(name)
            if self._manager.is_registered(plugin):
                return
            self._manager.register(plugin, name)
            self._manager.check_pending()
            if not self._manager.get_hookcallers(plugin):
                raise InputError("it has no function marked @harness.hookimpl")
        except (Exception, SystemExit) as error:
            if self._manager.is_registered(plugin):
                self._manager.unregister(plugin)
            self._broken(name, error)

    def _call(self, kind: str, hook: pluggy.HookImpl) -> list[Offer]:
        expected = KINDS[kind]
        try:
            with redirect_stdout(sys.stderr):
                returned: Any = hook.function()
                items = [returned] if isinstance(returned, expected) else list(returned or ())
            for item in items:
                if not isinstance(item, expected):
                    wanted = expected.__name__.removesuffix("Word")
                    raise InputError(f"harness_{kind} gave {item!r}, not a harness.{wanted}")
                if not isinstance(item.name, str) or not item.name:
                    raise InputError(f"harness_{kind} gave one whose name is {item.name!r}")
        except (Exception, SystemExit) as error:
            self._broken(hook.plugin_name, error)
            return []
        return [Offer(item, hook.plugin_name) for item in items]

    def _broken(self, name: str, error: BaseException) -> None:
        explains_itself = isinstance(error, InputError | pluggy.PluginValidationError)
        message = f"plugin {name} is broken: {error if explains_itself else describe(error)}"
        if name in self.requested:
            raise InputError(message) from None
        note(f"{message}; going on without it")


def is_file_plugin(name: str) -> bool:
    return name.endswith(".py") or os.sep in name


def _absolute(name: str) -> str:
    return os.path.abspath(name) if is_file_plugin(name) else name


def _built_in(entry: EntryPoint) -> bool:
    return entry.target.startswith(("harness.", "mammoth_generators", "mammoth_strategies"))


def _import(name: str) -> object:
    if not is_file_plugin(name):
        return importlib.import_module(name)
    if not os.path.isfile(name):
        raise InputError("there is no such file")
    # Named by content: it shadows no real module, and has the same name on a cluster's workers.
    with open(name, "rb") as source:
        module_name = f"harness_plugin_{zlib.crc32(source.read()):08x}"
    spec = importlib.util.spec_from_file_location(module_name, name)
    if spec is None or spec.loader is None:
        raise InputError("it is not a Python file")
    if module_name not in sys.modules:
        allow_neighbours(module_name, name)
        module = sys.modules[module_name] = importlib.util.module_from_spec(spec)
        try:
            spec.loader.exec_module(module)
        except BaseException:
            del sys.modules[module_name]
            raise
    return sys.modules[module_name]


def _refuse_duplicates(kind: str, offers: list[Offer]) -> None:
    owners: dict[tuple[str, str], str] = {}
    for item, plugin in offers:
        # Each problem has names of its own, and each aspect has a shape that is named random.
        key = (getattr(item, "problem", ""), item.name)
        if kind == "shapes" and item.name == "random":
            key = (item.aspect, item.name)
        if key in owners:
            raise InputError(
                f"two {kind} are named {item.name!r}: one from plugin {owners[key]} "
                f"and one from plugin {plugin}; rename one"
            )
        owners[key] = plugin
