"""Units in the headings of parts lists."""

import pytest

from relcalc.errors import InputError
from relcalc.formats.tables.layout import Layout
from relcalc.formats.tables.parts import read_parts


def rate_of_one(heading):
    return read_parts(f"Part;Qty;{heading}\nx;1;1\n".encode(), "f.csv", Layout(), "hours").parts[0].rate


@pytest.mark.parametrize(
    ("heading", "rate"),
    [
        ("λ (10⁻⁹ h⁻¹)", 1e-9),
        ("lambda (h^-1)", 1),
        ("Failure rate (%/khr)", 1e-5),
        ("Failure rate (ppm/h)", 1e-6),
        ("Failure rate (f/Mhr)", 1e-6),
        ("Failure rate (per 1,000,000 h)", 1e-6),
        ("Failure rate (failures/10⁶ hrs)", 1e-6),
        ("Failure rate (FIT/unit)", 1e-9),
        ("MTBF (kh)", 1e-3),
        ("MTBF million hours", 1e-6),
        ("MTBF (10^6 h)", 1e-6),
        ("MTBF/h", 1),
    ],
)
def test_units_of_data_sheets(heading, rate):
    assert rate_of_one(heading) == pytest.approx(rate, rel=1e-12, abs=0)


@pytest.mark.parametrize("heading", ["Rate (10E-6/h)", "Rate (x10^-6)", "Rate (1E6/h)", "MTBF (x1000)", "MTBF (1/h)"])
def test_an_unclear_unit_is_refused(heading):
    with pytest.raises(InputError, match="is not known"):
        rate_of_one(heading)
