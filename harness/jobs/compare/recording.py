"""Turns the rows that were played into the result of a comparison, and saves the worst inputs."""

import hashlib
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from statistics import median

from harness.building import cache
from harness.checking.outcome import Test
from harness.errors import HarnessError
from harness.files import load
from harness.jobs.compare.plan import ComparePlan
from harness.jobs.compare.rows import Played
from harness.problems.context import JobContext
from harness.problems.reference_trial import Doubt
from harness.running.solvers import Solver
from harness.searching.probes import Field
from harness.text import note
from harness.timing.comparison import CompareResult, ResultRow, Worst
from harness.timing.metrics import metrics_in
from harness.timing.rounds import unique_names
from harness.verdicts import Verdict

_LONGEST_FILE_NAME = 80


@dataclass(frozen=True)
class Recorder:
    _job: JobContext
    _field: Field
    _solvers: Sequence[Solver]
    _plan: ComparePlan
    _doubt: Doubt | None
    _result: CompareResult

    def record(self, rows: Sequence[Played]) -> None:
        result, by_name = self._result, dict[str, Played]()
        for played in sorted(rows, key=lambda each: not each.row.is_named):
            name = self._name_of(played, by_name)
            by_name[name] = played
            result.inputs[name] = hashlib.sha256(load(played.contest.test.input)).hexdigest()
            if not (played.row.is_named or self._plan.goal):
                result.unnamed.add(name)
            result.sizes[name] = dict(played.numbers)
            result.results += (self._row(name, played, at) for at in range(len(self._solvers)))
            self._require_fair_verdicts(played)
        result.agree = not any(row.verdict.failed for row in result.results)
        worst = [result.worst_row(each) for each in result.solvers]
        # An input with local changes has no name by which it could be drawn again.
        failed = (each.generator for each in result.results if each.verdict.failed)
        changed = [e for e in failed if by_name[e].row.candidate.variation.changes]
        wanted = [*(each.generator for each in worst), *changed]
        files = self._save({name: by_name[name] for name in wanted})
        for row in worst:
            seconds = row.seconds or row.stopped_at
            saved = files.get(row.generator)
            result.worst.append(Worst(row.solver, row.generator, seconds, row.verdict, saved))
        for place, row in enumerate(result.results):
            if row.verdict.failed:
                solver = place % len(self._solvers)
                row.reproduce = self._command(
                    by_name[row.generator], solver, files.get(row.generator)
                )

    def _name_of(self, played: Played, taken: Mapping[str, Played]) -> str:
        candidate, name = played.row.candidate, played.name
        if self._plan.goal and not self._field.sources[candidate.source].is_one_input:
            name += f" with seed {self._plan.seed + candidate.variation.seed}"
        if candidate.size and candidate.size != self._result.size:
            name += f" at size {candidate.size:,}"
        first, number = name, 1
        while name in taken:
            number += 1
            name = f"{first} #{number}"
        return name

    def _row(self, name: str, played: Played, place: int) -> ResultRow:
        contest, names = played.contest, unique_names(self._solvers)
        times = contest.results[place]
        outcome = times.outcome
        row = ResultRow(
            names[place],
            name,
            outcome.verdict,
            None,
            times.samples,
            times.memory_bytes,
            contest.blame(place, names),
            outcome.stderr,
            score=outcome.score,
            stopped_at=times.stopped_at,
        )
        if times.samples:
            row.seconds, row.cpu_seconds = median(times.samples), median(times.cpu_samples)
            row.metrics, row.stderr = metrics_in(outcome.stderr), ""
        if contest.vote:
            row.judged_by, row.is_tied = names[contest.vote.oracle], place in contest.vote.tied
        return row

    def _command(self, played: Played, place: int, saved: str | None) -> str:
        contest, candidate = played.contest, played.row.candidate
        places = [place]
        if contest.vote and contest.results[place].outcome.verdict == Verdict.WA:
            places = list(dict.fromkeys([*contest.vote.winners, place]))
        if not candidate.variation.changes:
            saved = None
        request, solvers = candidate.request_in(self._field), [self._solvers[e] for e in places]
        source, seed = candidate.source_in(self._field), request.seed + candidate.variation.seed
        return self._plan.reproduce(solvers, source, seed, request.size, saved)

    def _require_fair_verdicts(self, played: Played) -> None:
        """Nobody fails on an input that its spec refuses, or by a reference that errs."""
        contest, source = played.contest, self._field.sources[played.row.candidate.source]
        verdicts = {each.outcome.verdict for each in contest.results}
        if any(each.failed for each in verdicts):
            source.read_back(self._job.runner, self._job.problem, contest.test)
        if self._doubt and Verdict.WA in verdicts and not (contest.vote or source.brings_answers):
            self._doubt.require_excused(contest.test)

    def _save(self, rows: Mapping[str, Played]) -> dict[str, str | None]:
        """The file of each. Trouble with writing them costs no result."""
        tests = {name: _as_saved(played) for name, played in rows.items()}
        own = {name: test.saved_as[0] for name, test in tests.items() if test.saved_as}
        try:
            if out := self._plan.out:
                return {name: out.save(test, "worst") for name, test in tests.items()}
            return own | _in_the_cache({e: test for e, test in tests.items() if e not in own})
        except HarnessError as error:
            note(f"the worst inputs are not saved: {error}")
            return dict(own)


def _as_saved(played: Played) -> Test:
    """An output that only won a vote is not saved as the answer."""
    if played.contest.vote:
        return replace(played.contest.test, answer=None)
    return played.contest.test


def _in_the_cache(tests: Mapping[str, Test]) -> dict[str, str | None]:
    if not tests:
        return {}
    files: dict[str, bytes] = {}
    for name, test in tests.items():
        stem = re.sub(r"[^\w+=]+", "-", name.rpartition(":")[2], flags=re.ASCII).strip("-")
        stem = stem[:_LONGEST_FILE_NAME] or "input"
        while f"{stem}.in" in files:
            stem += "_"
        files[f"{stem}.in"] = load(test.input)

    def fill(folder: Path) -> None:
        for name, data in files.items():
            (folder / name).write_bytes(data)

    folder = cache.entry(cache.digest("worst", *files, *files.values()), fill)
    return {name: str(folder / file) for name, file in zip(tests, files, strict=True)}
