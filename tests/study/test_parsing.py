import pytest

from ss_tui import InputError
from ss_tui.model.kinds import BUDGET, COUNT, MEASURE, PROBABILITY, Span
from ss_tui.numbers import amount, significant
from ss_tui.study.parsing import parse_input, stored


@pytest.mark.parametrize(
    ("kind", "forms", "meant"),
    [
        (PROBABILITY, ["0.95", ".95", "95%", "95 %", "0,95", '"0.95"', "0,950", "9.5e-1", 0.95], 0.95),
        (
            COUNT,
            [
                "1000",
                "1,000",
                "1 000",
                "1\u00a0000",
                "1e3",
                "1000.0",
                "1k",
                "1K",
                1000,
                1000.0,
                "1000:0",
                "1000:",
            ],
            1000,
        ),
        (COUNT, ["2.5k", "2,5k", "2,500"], 2500),
        (
            COUNT,
            [
                "1000:2000",
                "1000..2000",
                "1000-2000",
                "1,000 \u2013 2,000",
                "[1000, 2000]",
                [1000, 2000],
                "1k:2k",
            ],
            Span(1000, 2000),
        ),
        (PROBABILITY, ["0.5-0.9", ".5:.9", "50%-90%", "0.5..0.9", "[0,5, 0,9]", "5e-1-9e-1"], Span(0.5, 0.9)),
        (MEASURE, ["-1.5", "\u22121,5"], -1.5),
        (MEASURE, ["-2:0", "-2-0"], Span(-2, 0)),
        (BUDGET, ["50,000", "50k"], 50_000),
    ],
)
def test_forms_that_people_type(kind, forms, meant):
    assert [parse_input(stored(form), kind) for form in forms] == [meant] * len(forms)


@pytest.mark.parametrize(
    ("kind", "typed", "message"),
    [
        (PROBABILITY, "95", "Did you mean 0.95"),
        (PROBABILITY, "1,000", "unclear"),
        (PROBABILITY, "-0.1", "from 0 to 1"),
        (COUNT, "1.000", "Did you mean 1000"),
        (COUNT, "1.500", "Did you mean 1500"),
        (COUNT, "10.5", "whole number"),
        (COUNT, "1,00", "whole number"),
        (COUNT, "[1,000]", "whole number"),
        (COUNT, "2000:1000", "Did you mean 1000:2000"),
        (COUNT, "2-2k", "unclear"),
        (COUNT, "+1.000", "Did you mean"),
        (PROBABILITY, "1-100%", "unclear"),
        (COUNT, "1e10", "1,000,000,000"),
        (COUNT, "1:2:3", "whole number"),
        (MEASURE, "1,500", "1500 or 1.500"),
        (BUDGET, "50.000", "Did you mean 50000"),
        *((PROBABILITY, typed, "must be a probability") for typed in ("nan", "inf", True, "", "1e999")),
    ],
)
def test_doubtful_forms_are_refused_with_a_remedy(kind, typed, message):
    with pytest.raises(InputError, match=message):
        parse_input(stored(typed), kind)


def test_errors_show_three_significant_digits():
    assert [significant(x) for x in (0.004, 0.035996, 0.09996, 12.34, 1234.5, float("nan"))] == [
        "0.00400",
        "0.0360",
        "0.100",
        "12.3",
        "1,230",
        "-",
    ]
    assert amount(0.9999) != amount(1)
