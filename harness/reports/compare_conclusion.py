"""The sentences with which a comparison ends: what was left open, who is right, and who wins."""

import math
import os
from collections.abc import Iterator, Sequence

from harness.reports.blocks import Text
from harness.reports.compare_tables import (
    input_label,
    input_with_sizes,
    time_of,
    waits_for_the_machine,
)
from harness.text import counted
from harness.timing.comparison import CompareResult, Standing
from harness.timing.statistics import GAP_WITHOUT_AN_INTERVAL
from harness.verdicts import Verdict

_NAMES_IN_A_LIST = 5
_FRAGILE_FACTOR = 3
"""A winner whose worst time is so many times another's needs a warning beside its win."""


def conclusion(result: CompareResult) -> Iterator[Text]:
    yield from _left_open(result)
    yield from _who_is_right(result)
    if result.goal and result.overall:
        best, *others = result.overall
        yield from (Text(_by_merit(result, best, each), "strong") for each in others)
    elif result.overall:
        yield from _by_time(result)
    yield from _worst_cases(result)


def _left_open(result: CompareResult) -> Iterator[Text]:
    if result.untried:
        shapes = [each.rpartition(":")[2] for each in result.untried]
        text = f"Not tried at this size, for want of --seconds: {_some(shapes)}."
        yield Text(text, "quiet")
    unresolved = [
        input_label(result, name)
        for name in result.inputs
        if (times := [each.seconds for each in result.on(name) if each.seconds])
        and max(times) <= result.resolution
    ]
    if unresolved:
        yield Text(f"Too quick for the clock, and not ranked: {_some(unresolved)}.", "quiet")
    if waits_for_the_machine(result):
        text = (
            "The wall clock is well ahead of the CPU time: the machine is busy, or a solver waits."
        )
        yield Text(text, "warning")
    if not result.goal and any(each.score is not None for each in result.results):
        yield Text("To rank by the score, give --maximize or --minimize.", "quiet")
    files = [each.saved for each in result.worst if each.saved]
    if result.searched and files:
        place = ", ".join(dict.fromkeys(files))
        # A sample lies in the working folder, and an input that was drawn lies in the cache.
        if len(set(map(os.path.isabs, files))) == 1:
            place = os.path.commonpath(files) or place
        yield Text(f"The worst of {result.searched:,} searched inputs: {place}", "aside")


def _who_is_right(result: CompareResult) -> Iterator[Text]:
    in_doubt = [name for name in result.solvers if result.is_in_doubt(name)]
    wrong = [name for name in result.solvers if result.is_wrong(name) and name not in in_doubt]
    if in_doubt:
        names = " and ".join(in_doubt)
        text = f"It is a tie between {names}, whose outputs differ. A --reference would decide it."
        yield Text(text, "warning")
    if wrong and result.goal:
        yield Text(f"A failed run scores nothing, and {', '.join(wrong)} had some.", "bad")
    elif wrong:
        yield Text(f"Not ranked, having failed: {', '.join(wrong)}.", "bad")
    if not (wrong or in_doubt) and any(each.samples for each in result.results):
        yield _how_right(result)


def _how_right(result: CompareResult) -> Text:
    """An answer that only a solver gave is not known to be right."""
    unproved = list(dict.fromkeys(each.generator for each in result.results if each.judged_by))
    if result.caveats:
        return Text("No answer was found wrong.", "warning")
    if not unproved:
        return Text("Every answer given is right.", "good")
    alone = [name for name in unproved if sum(bool(e.samples) for e in result.on(name)) == 1]
    if len(alone) == len(result.inputs):
        return Text("The answers went unchecked, as only one solver gave any.", "warning")
    text = f"The solvers agree. On {counted(len(unproved), 'input')} no reference checked them"
    if alone:
        text += f", and on {len(alone)} only one answered"
    return Text(f"{text}.", "good")


def _interval(standing: Standing) -> str:
    """It is rounded outwards, so that it never seems narrower than it is."""
    if standing.ratio_low is None or standing.ratio_high is None:
        return "too few runs"
    low, high = math.floor(standing.ratio_low * 100), math.ceil(standing.ratio_high * 100)
    return f"{low / 100:.2f} to {high / 100:.2f}"


def _by_time(result: CompareResult) -> Iterator[Text]:
    """One sentence for all that the first clearly beats, and one for each other solver."""
    (best, *others), scope, gaps = result.overall, "", []
    if result.unnamed.intersection(result.overall_inputs):
        scope = " over the typical and the worst inputs"
    elif len(result.overall_inputs) > 1:
        scope = " overall"
    for other in others:
        ratio, interval = f"{other.ratio:.2f} times as fast as {other.solver}", _interval(other)
        is_wide = other.clearly_slower or (other.ratio or 0) >= GAP_WITHOUT_AN_INTERVAL
        if other.stopped_on and not best.stopped_on and is_wide:
            gaps.append(f"at least {ratio}")  # Its true time is not known, and so no interval is.
        elif other.clearly_slower:
            gaps.append(f"{ratio} ({interval})")
        elif other.same:
            text = f"{best.solver} and {other.solver} are the same within 10%{scope}"
            yield Text(f"{text} ({interval}).", "strong")
        else:
            text = f"There is not enough evidence to tell {best.solver} from {other.solver}{scope}"
            yield Text(f"{text} ({interval}).", "strong")
    if len(gaps) == len(others):
        yield Text(f"{best.solver} is fastest{scope}, {', and '.join(gaps)}.", "strong")
    elif gaps:
        yield Text(f"{best.solver} is {', and '.join(gaps)}.", "strong")


def _by_merit(result: CompareResult, best: Standing, other: Standing) -> str:
    shares = f"{best.relative_score:.2%} of the best against {other.relative_score:.2%}"
    wins = f"{best.wins} wins to {other.wins} on {counted(len(result.inputs), 'input')}"
    if other.clearly_worse:
        return f"{best.solver} scores better than {other.solver}: {shares}, and {wins}."
    if best.relative_score == other.relative_score:
        return f"{best.solver} and {other.solver} score the same, with {wins}."
    return f"{best.solver} leads {other.solver}, with too little evidence: {shares}, and {wins}."


def _worst_cases(result: CompareResult) -> Iterator[Text]:
    """A limit that is exceeded matters more than any mean, so it has the last word."""
    rows = {name: result.worst_row(name) for name in result.solvers}
    steadiest = min((e.worst_seconds for e in result.overall if not e.stopped_on), default=math.inf)
    for solver, row in rows.items():
        place = input_with_sizes(result, row.generator)
        leads = bool(result.overall) and result.overall[0].solver == solver and not result.goal
        if row.verdict == Verdict.TLE:
            yield Text(f"{solver} needs more than {row.stopped_at:g} s on {place}.", "bad")
        elif row.verdict == Verdict.MLE:
            yield Text(f"{solver} runs out of memory on {place}.", "bad")
        elif leads and (row.seconds or row.stopped_at or 0) > steadiest * _FRAGILE_FACTOR:
            yield Text(f"But {solver} takes {time_of(row).text} on {place}.", "warning")
    if all(each.verdict == Verdict.TLE for each in rows.values()) and result.size:
        yield Text("To compare them where they all finish, give a smaller --size.", "quiet")


def _some(names: Sequence[str]) -> str:
    if len(names) <= _NAMES_IN_A_LIST + 1:
        return ", ".join(names)
    return f"{', '.join(names[:_NAMES_IN_A_LIST])} and {len(names) - _NAMES_IN_A_LIST} more"
