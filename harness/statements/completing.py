"""Makes sure that inputs can be drawn from a reading, and asks for each bound that it lacks."""

from __future__ import annotations

import math
import re
from fractions import Fraction

from harness.errors import InputError
from harness.inputs.analysis.bounds import Contradiction, MissingBounds
from harness.inputs.drawing.drawer import Drawer
from harness.inputs.expressions import Width
from harness.inputs.shapes.blueprint import Blueprint
from harness.statements.checking import Checker
from harness.statements.names import Names
from harness.statements.outline import Name, NotUnderstood
from harness.statements.sample_values import SampleValues

_MOST_ROUNDS = 12
"""Each round adds a bound or gives up a rule. A reading that needs more is not worth having."""
_SMALL_SIZE = 6
_PROBES = (
    Blueprint({"cases": "one-case", "order": "all-equal"}, _SMALL_SIZE),
    Blueprint({"cases": "one-case", "order": "descending"}, _SMALL_SIZE + 1),
    *(Blueprint({"cases": "one-case", "sizes": "any-size"}, size) for size in range(4, 10)),
    *(Blueprint({"cases": "one-case"}, size) for size in range(3, 7)),
)
"""Between them they break any usual promise that the spec does not keep."""


class Completer:
    def __init__(self, names: Names, samples: SampleValues, checker: Checker) -> None:
        self._names, self._samples, self._checker = names, samples, checker
        self._findings = checker.findings
        self._drawn: dict[tuple[str, ...], list[bytes]] = {}

    def complete(self) -> None:
        """Raises NotUnderstood if no input can be drawn."""
        for _ in range(_MOST_ROUNDS):
            try:
                self._drawer().draw(1, Blueprint(size=_SMALL_SIZE))
            except MissingBounds as missing:
                self._supply(missing)
            except InputError as error:
                self._give_up_a_rule(error)
            else:
                return
        raise NotUnderstood("no input could be drawn from what was read")

    def implies(self, rule: str) -> bool:
        """Whether the inputs that are drawn keep this rule by themselves."""
        rules = tuple(self._findings.rules)
        if rule in rules:
            return True
        try:
            if rules not in self._drawn:
                drawer = self._drawer()
                self._drawn[rules] = [drawer.draw(*each).data for each in enumerate(_PROBES)]
            spec = self._samples.spec([*rules, rule])
            return not any(spec.breach(each) for each in self._drawn[rules])
        except InputError:
            return False

    def _drawer(self) -> Drawer:
        return Drawer(self._samples.spec(list(self._findings.rules)))

    def _supply(self, missing: MissingBounds) -> None:
        by_name = {each.in_spec: each for each in self._names.all}
        # A bound that was added may imply others, so the sizes get theirs first.
        errors = [(e, str(error)) for e, error in missing.errors.items()]
        sizes = [each for each in errors if not by_name.get(str(each[0]), Name("")).depth]
        for quantity, message in sizes or errors:
            word = str(getattr(quantity, "of", quantity))
            if word not in by_name:
                raise NotUnderstood(message)
            is_upper = "no upper bound" in message
            if isinstance(quantity, Width):
                self._supply_a_length(by_name[word])
            else:
                self._supply_a_bound(word, is_upper)

    def _supply_a_length(self, name: Name) -> None:
        """The statement may give it only by saying what a number means: "n, the length of s"."""
        numbers = [each for each in self._names.all if not each.is_text and not each.depth]
        counts = {self._names.count_of(e.extent.last, e.said_at) for e in name.tables}
        # The width of a grid is rather the number that does not count its rows.
        numbers.sort(key=lambda each: each.in_spec in counts)
        rules = [f"len({name.in_spec}) = {each.in_spec}" for each in numbers]
        tokens = self._samples.tokens[name.in_spec]
        fitting = [each for each in rules if tokens and not self._checker.fault_of([each])]
        question = f"the statement gives no bound on the length of {name.in_spec}"
        if len(fitting) == 1 or (len(fitting) == 2 and counts):
            self._findings.guess(fitting[0], "as the samples show")
        elif fitting:
            self._findings.ask(fitting[0], question)
        else:
            lengths = list(map(len, tokens)) or [1]
            low = lengths[0] if len(set(lengths)) == 1 else 1
            self._findings.ask(f"{low} <= len({name.in_spec}) <= {max(lengths)}", question)

    def _supply_a_bound(self, word: str, is_upper: bool) -> None:
        values = [Fraction(each) for each in self._samples.tokens[word]] or [Fraction(1)]
        if is_upper:
            rule = f"{word} <= {max(1, math.ceil(max(values)))}"
            self._findings.ask(rule, f"the statement gives no upper bound on {word}")
        else:
            rule = f"{min(1, math.floor(min(values)))} <= {word}"
            self._findings.ask(rule, f"the statement gives no lower bound on {word}")

    def _give_up_a_rule(self, error: InputError) -> None:
        """The one that stood in the way stays as a promise."""
        rules = self._findings.rules
        line = re.search(r"line (\d+)", str(error))
        place = -1
        if isinstance(error, Contradiction) and line:
            place = int(line[1]) - len(self._samples.layout) - 2
        if not 0 <= place < len(rules):
            raise NotUnderstood(str(error))
        rule = list(rules)[place]
        self._findings.promise(rules.pop(rule) or rule)
