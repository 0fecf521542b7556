import sys

import pytest

import lqi
from lqi.common import numbers
from lqi.reports import rendering


def test_missing_pango_names_the_package(monkeypatch, tmp_path):
    (tmp_path / "weasyprint.py").write_text("raise OSError('cannot load library pango')")
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.delitem(sys.modules, "weasyprint", raising=False)
    rendering._weasyprint.cache_clear()
    with pytest.raises(lqi.LqiError, match=r"apt-get install libpango-1\.0-0"):
        rendering.Style().check()


@pytest.mark.parametrize(
    ("shown", "expected"),
    [
        (numbers.in_words(999_600), "1.00\xa0million"),
        (numbers.in_words(312_499), "312,000"),
        (numbers.in_words(1.234e12), "1.23\xa0trillion"),
        (numbers.significant(0.099996), "0.100"),
        (numbers.significant(float("nan")), "–"),
        (numbers.percent(-0.0001, 1, signed=True), "0.0%"),
        (numbers.fixed(-1234.5678, 1), "−1,234.6"),
    ],
)
def test_figures(shown, expected):
    assert shown == expected
