"""Finds regressions against the JSON of an earlier comparison."""

import json
import math
from dataclasses import dataclass
from pathlib import Path
from statistics import median
from typing import Any

from harness.errors import InputError
from harness.files import read_file
from harness.text import as_utf8
from harness.timing.comparison import CompareResult, Regression, ResultRow
from harness.timing.machine import machine, versions
from harness.timing.statistics import unpaired_ratio
from harness.verdicts import Verdict


@dataclass(frozen=True)
class Baseline:
    document: dict[str, Any]
    times: dict[tuple[str, str], list[float]]
    """For each accepted (solver, generator)."""

    def differences(self, result: CompareResult) -> list[str]:
        """Why the two runs may not be comparable."""
        found = []
        now: dict[str, dict[str, Any]] = {
            "machine": machine(),
            "versions": versions(),
            "inputs": result.inputs,
        }
        for section, values in now.items():
            old = self.document.get(section)
            old = old if isinstance(old, dict) else {}
            if changed := [key for key, value in values.items() if old.get(key, value) != value]:
                found.append(f"the baseline differs in its {section}: {', '.join(changed)}")
        if self.document.get("timed", result.timed) != result.timed:
            found.append(f"the baseline timed {self.document['timed']}, this run {result.timed}")
        elif result.timed == "solving" and self.document.get("timed_call") != result.timed_call:
            found.append(
                "the baseline timed a second call of each strategy, and this run times the first, "
                "which is slower; save a new baseline"
            )
        return found

    def not_compared(self, result: CompareResult) -> list[str]:
        """The solvers and the inputs that only one of the two runs has."""
        now = {(each.solver, each.generator) for each in result.results}
        found = []
        for place, kind in enumerate(("solver", "input")):
            ours, theirs = ({pair[place] for pair in pairs} for pairs in (now, self.times))
            if new := sorted(ours - theirs):
                found.append(f"The baseline has no time for the {kind} {', '.join(new)}.")
            if gone := sorted(theirs - ours):
                found.append(f"This run lacks the baseline's {kind} {', '.join(gone)}.")
        return found

    def regressions(self, result: CompareResult, tolerated: float) -> list[Regression]:
        """`tolerated` is a ratio: separate runs drift apart by more than their own noise shows."""
        judged = [each for each in result.results if each.verdict != Verdict.SKIP]
        if not any((each.solver, each.generator) in self.times for each in judged):
            cause = "the baseline has none of these solvers on these inputs"
            return [Regression("any solver", "any input", f"nothing was compared, as {cause}")]
        return [
            Regression(each.solver, each.generator, message)
            for each in result.results
            if (before := self.times.get((each.solver, each.generator)))
            and (message := _regression(before, each, tolerated))
        ]


def _regression(before: list[float], now: ResultRow, tolerated: float) -> str | None:
    if now.verdict.failed:
        return f"was AC, now {now.verdict}"
    if not now.samples:
        return None
    ratio = unpaired_ratio(now.samples, before)
    # A busy machine slows the typical run much more than the best one.
    if (ratio.low or ratio.value) > tolerated and min(now.samples) > tolerated * min(before):
        return f"{ratio.value:.2f} times as slow as the baseline"
    return None


def read_baseline(path: Path) -> Baseline:
    advice = "a baseline is the output of harness compare --json"
    try:
        document = json.loads(as_utf8(read_file(path, typed=True)).decode(errors="replace"))
        if document["schema"] != 1:
            raise InputError(f"{path} has schema {document['schema']!r}; this version reads 1")
        accepted = [each for each in document["results"] if each["verdict"] == Verdict.AC]
        times = {(each["solver"], each["generator"]): _times(each) for each in accepted}
    except json.JSONDecodeError as error:
        raise InputError(f"{path}, line {error.lineno}: not JSON ({error.msg}); {advice}") from None
    except (KeyError, TypeError, ValueError, ArithmeticError, RecursionError) as error:
        raise InputError(f"{path} has a missing or bad field ({error}); {advice}") from None
    return Baseline(document, times)


def _times(row: dict[str, Any]) -> list[float]:
    """Centred on `seconds`, the field that every result has; samples add the spread."""
    samples = [float(each) for each in row.get("samples") or [1]]
    times = [each * float(row["seconds"]) / median(samples) for each in samples]
    if not all(0 < time < math.inf for time in times):
        raise ValueError("a time is not positive")
    return times
