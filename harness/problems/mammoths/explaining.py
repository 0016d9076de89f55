"""Proofs in words. Planets are numbered from 1, in the order of the input."""

from collections.abc import Sequence

from harness.problems.mammoths.case import Case
from harness.problems.mammoths.proof import Proof, battle, rivals
from harness.text import counted

_SHOWN_IN_A_REASON = 8


def explain(case: Case, proof: Proof) -> str:
    """The whole proof."""
    blocking = _blocking(case, proof, shown=len(case.aliens))
    if proof.year is None:
        return blocking
    return f"{_plan(case, proof, shown=len(case.aliens))}\n{blocking}"


def why_not(case: Case, proof: Proof, printed: str) -> str:
    """The half of the proof that refutes `printed`."""
    if printed == "IMPOSSIBLE":
        return _plan(case, proof, _SHOWN_IN_A_REASON)
    digits = printed.removeprefix("-")
    if not (digits.isascii() and digits.isdigit() and len(digits) < 100):
        return "An answer is a whole number or the word IMPOSSIBLE."
    if int(printed) == proof.year:
        return "The year is right, but must be printed without a sign or leading zeros."
    if proof.year is None or int(printed) < proof.year:
        return _blocking(case, proof, _SHOWN_IN_A_REASON)
    return _plan(case, proof, _SHOWN_IN_A_REASON)


def _plan(case: Case, proof: Proof, shown: int) -> str:
    lines = [f"Plan: year {proof.year} is enough."]
    for alien, attack in enumerate(proof.plan[:shown]):
        arrives, ships, mammoths = battle(case, alien, attack)
        lines.append(
            f"  human {attack.human + 1} leaves in year {attack.leaves} for alien {alien + 1}: "
            f"{counted(ships, 'ship')} against {counted(mammoths, 'mammoth')} in year {arrives}"
        )
    if len(proof.plan) > shown:
        lines.append(f"  and {len(proof.plan) - shown} more (see harness solve --explain)")
    return "\n".join(lines)


def _blocking(case: Case, proof: Proof, shown: int) -> str:
    year = None if proof.year is None else proof.year - 1
    able = rivals(case, proof.blocking_set, year)
    who = f"only {_planets('human', able, shown)}" if able else "no human planet"
    whom = _planets("alien", proof.blocking_set, shown)
    claim = f"can ever beat {whom}" if year is None else f"can beat {whom} by year {year}"
    tally = f": {counted(len(able), 'attacker')} for {len(proof.blocking_set)} planets"
    return f"Blocking set: {who} {claim}{tally if able else ''}."


def _planets(side: str, planets: Sequence[int], shown: int) -> str:
    numbers = ", ".join(str(planet + 1) for planet in planets[:shown])
    more = f" and {len(planets) - shown} more" if len(planets) > shown else ""
    return f"{side} planet{'s' if len(planets) > 1 else ''} {numbers}{more}"
