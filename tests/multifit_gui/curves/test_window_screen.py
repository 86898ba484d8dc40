"""From a warning to its remedy, by clicks."""

import pytest


def test_an_outlier_is_excluded_from_its_finding(user, curves, cases):
    curves.start(cases / "curves" / "outlier_10_points.csv")
    assert curves.fit().verdict == "warning"
    user.tab("Results")
    user.click("Exclude them")
    result = curves.fit()
    assert result.value("EC50") == pytest.approx(72.6, abs=0.05)
    assert result.verdict == "good"
    assert "profile likelihood" in result.methods
