import pytest
from hypothesis import given
from hypothesis import strategies as draw_from

from harness.errors import JudgeError
from harness.problems.mammoths import Case, prover
from harness.problems.mammoths.explaining import why_not
from harness.problems.mammoths.proof import Attack, Proof, flaw
from harness.problems.mammoths.prover import prove
from harness.testing import cases

CASE = Case([[9, 0], [0, 3]], [[2, 4], [7, 1]], [[1, 9], [9, 2]])
PROOF = Proof(7, (Attack(0, 0), Attack(1, 5)), (1,))


def test_a_true_proof_holds():
    assert prove(CASE) == PROOF
    assert flaw(CASE, PROOF) is None


@pytest.mark.parametrize(
    ("change", "complaint"),
    [
        ({"year": 6}, "too late"),
        ({"year": 8}, "enough attackers"),
        ({"year": None}, "enough attackers"),
        ({"year": 2**62}, "out of range"),
        ({"plan": (Attack(0, 0), Attack(1, 4))}, "loses"),
        ({"plan": (Attack(0, 1), Attack(1, 5))}, "loses"),
        ({"plan": (Attack(0, -1), Attack(1, 5))}, "cannot take place"),
        ({"plan": (Attack(-2, 0), Attack(1, 5))}, "cannot take place"),
        ({"plan": (Attack(1, 0), Attack(1, 5))}, "its own attacker"),
        ({"plan": (Attack(0, 0),)}, "its own attacker"),
        ({"blocking_set": ()}, "enough attackers"),
        ({"blocking_set": (0,)}, "enough attackers"),
        ({"blocking_set": (0, 0)}, "distinct"),
        ({"blocking_set": (0, -2)}, "distinct"),
        ({"blocking_set": (2,)}, "distinct"),
    ],
)
def test_tampered_proofs_are_rejected(change, complaint):
    assert complaint in flaw(CASE, PROOF._replace(**change))


@given(cases(), draw_from.none() | draw_from.integers(0, 30))
def test_no_other_year_can_borrow_a_proof(case, year):
    proof = prove(case)
    assert (flaw(case, proof._replace(year=year)) is None) == (year == proof.year)


def test_a_wrong_cost_formula_cannot_prove_itself(monkeypatch):
    right = prover.cost_matrix
    monkeypatch.setattr(prover, "cost_matrix", lambda case: right(case) + 1)
    with pytest.raises(JudgeError):
        prove(CASE)


@pytest.mark.parametrize(
    ("printed", "reason"),
    [
        ("6", "no human planet can beat alien planet 2 by year 6"),
        ("-3", "Blocking set"),
        ("8", "human 2 leaves in year 5 for alien 2: 15 ships against 14 mammoths in year 7"),
        ("IMPOSSIBLE", "year 7 is enough"),
        ("07", "leading zeros"),
        ("7.0", "whole number"),
    ],
)
def test_the_reason_fits_the_mistake(printed, reason):
    assert reason in why_not(CASE, PROOF, printed)
