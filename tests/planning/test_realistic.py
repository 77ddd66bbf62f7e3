"""What must be true of the answer to any realistic question."""

import pytest
from realistic import faults, question

from ss_tui.model import designs


@pytest.mark.parametrize("seed", range(3 * len(designs.NAMES)))
def test_no_answer_is_absurd(seed):
    assert list(faults(question(seed), with_report=seed % 10 == 0)) == []
