import pytest

from harness.problems.mammoths.prover import prove
from harness.testing import assert_solves


def test_a_wrong_function_fails_with_the_shrunk_case():
    def off_with_two_aliens(case):
        return 0 if len(case.aliens) > 1 else prove(case).year

    with pytest.raises(AssertionError) as failure:
        assert_solves(off_with_two_aliens)
    assert "got 0 on this input:\n1 2\n0 0\n0 0 0 0\n1 1\n0 0\nBlocking set" in str(failure.value)
