"""`multifit compare`, on the folders that two fits wrote."""

import pandas as pd
import pytest

from multifit_gui.launch import main


@pytest.fixture
def fitted(cases, tmp_path):
    def fit(model, case="inhibitor"):
        data, out = cases / f"curves/{case}.csv", str(tmp_path / model)
        assert main(["curve", str(data), "--auto", "--model", model, "--out", out]) == 0
        return out

    return fit


def test_nested_fits_get_the_f_test(fitted, tmp_path, capsys):
    folders = [fitted("competitive"), fitted("mixed")]
    tables = [pd.read_csv(f"{each}/statistics.csv").set_index("name")["value"] for each in folders]
    simple, full = (each["weighted_rss"] for each in tables)
    capsys.readouterr()
    assert main(["compare", *folders, "--out", str(tmp_path / "both")]) == 0
    assert f"F(1, 11) = {(simple - full) / (full / 11):.4g}" in capsys.readouterr().err
    assert list((tmp_path / "both").glob("*.csv"))


def test_one_fit_or_fits_of_other_points_are_refused(fitted, capsys):
    one, other = fitted("competitive"), fitted("line", "auto_dose")
    assert main(["compare", one]) == 2
    assert "Give two fits" in capsys.readouterr().err
    assert main(["compare", one, other]) == 2
