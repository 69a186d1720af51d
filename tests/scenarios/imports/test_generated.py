import random

import pytest

from tests.scenarios.imports.conftest import asked
from tests.scenarios.imports.generated import table

TABLES = 300


def test_the_total_is_right_or_a_question_about_the_file_is_open(look):
    unasked = 0
    for seed in range(TABLES):
        text, tons = table(random.Random(seed))
        preview = look(text)
        # These questions could not change the total, so they excuse nothing.
        if set(asked(preview)) <= {"labels", "pathway"}:
            assert preview.tons.total == pytest.approx(tons), f"Seed {seed}:\n{text}"
            unasked += 1
    # Asking about everything would pass the check above.
    assert unasked > TABLES / 3
