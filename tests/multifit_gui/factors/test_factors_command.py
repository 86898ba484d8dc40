"""`multifit factors` on files: simulated ones, and the public reference sets."""

import csv

import numpy as np
import pytest

from benchmarks import factors_resampling
from benchmarks.factors_dorrit import load
from engine.factors.examples import fluorescence
from multifit_gui.cli.commands import run_command

PAPERS_WINDOW = ["--emission", "246:436:5", "--excitation", "245:305:5"]


class Output:
    def __init__(self, folder, *words):
        self.folder = folder / "out"
        self.code = run_command("factors", [*map(str, words), "--out", str(self.folder)])

    def column(self, file, name, kind=float):
        with (self.folder / f"{file}.csv").open(encoding="utf-8-sig") as lines:
            return [kind(row[name]) for row in csv.DictReader(lines)]

    def __getitem__(self, name):
        return self.column("statistics", "value")[
            self.column("statistics", "name", str).index(name)
        ]


@pytest.fixture
def folder(tmp_path):
    """Six matrices, a blank and the known concentrations, all in one folder."""
    mixtures, blank, known = fluorescence()
    em, ex = (axis.values for axis in mixtures.axes[1:])
    (folder := tmp_path / "run").mkdir()
    matrices = {f"s{n}": each for n, each in enumerate(mixtures.values[:6])}
    for name, values in (matrices | {"blank": blank.values[0]}).items():
        header = ",".join(map(str, ["", *ex]))
        rows = np.column_stack([em, values])
        np.savetxt(folder / f"{name}.csv", rows, "%.6g", ",", header=header, comments="")
    lines = [f"s{n},{amount}" for n, amount in enumerate(known[known.names[1]][:5])]
    (folder / "known.csv").write_text("\n".join(["sample,dye", *lines]))
    return folder


def test_from_a_folder_to_concentrations(tmp_path, folder):
    out = Output(
        *(tmp_path, folder, "--model", "parafac", "--components", 3, "--scatter", "--nonnegative"),
        *("--blank", folder / "blank.csv", "--concentrations", folder / "known.csv"),
        *("--emission", "280:430:4", "--starts", 2),
    )
    assert out.code == 0
    assert out.column("scores", "sample", str) == [f"s{n}" for n in range(6)]
    assert out.column("loadings_emission", "emission")[:2] == [280, 284]
    assert len(out.column("loadings_excitation", "component_3")) == 27
    known = fluorescence()[2]
    truth = known[known.names[1]][:6]
    assert out.column("concentrations", "dye") == pytest.approx(truth, abs=0.1)


def test_exit_codes(tmp_path, folder, capsys):
    slow = ["--scatter", "--solver", "miles", "--max-iterations", 20]
    assert Output(tmp_path, *folder.glob("s*"), *slow).code == 3
    assert "problem: Not converged" in capsys.readouterr().err
    assert Output(tmp_path, *folder.glob("s*"), "--model", "pca", "--nonnegative").code == 2
    assert "(See --nonnegative.)" in capsys.readouterr().err


@pytest.mark.parametrize(("shape", "model"), [((9, 6), "pca"), ((5, 6, 4), "parafac")])
def test_numpy_files_with_standard_deviations(tmp_path, shape, model):
    np.save(tmp_path / "x.npy", np.random.default_rng(0).uniform(1, 2, shape))
    np.save(tmp_path / "s.npy", np.full(shape, 0.5))
    words = [tmp_path / "x.npy", "--model", model, "--components", 1, "--no-offsets"]
    plain = Output(tmp_path, *words)["weighted_rss"]
    weighted = Output(tmp_path, *words, "--sigma", tmp_path / "s.npy", "--solver", "miles")
    assert weighted.code == 0 and weighted["weighted_rss"] == pytest.approx(4 * plain)


def test_dorrit(tmp_path, reference):
    dorrit = reference / "factors" / "dorrit"
    files = [f for f in sorted(dorrit.glob("eems/*")) if int(f.name[:2]) not in (2, 3, 4, 5, 10)]
    out = Output(
        *(tmp_path, *files, "--model", "parafac", "--components", 4, "--scatter", *PAPERS_WINDOW),
        *("--concentrations", dorrit / "concentrations.csv"),
    )
    assert out.code == 0 and out["weighted_rss"] == pytest.approx(125078.81, abs=0.01)
    peaks = zip(
        *(out.column("components", f"{m}_peak") for m in ("excitation", "emission")), strict=True
    )
    assert sorted(peaks) == [(255, 286), (275, 361), (280, 316), (285, 331)]
    expected = [0.9985, 0.9961, 0.9589, 0.9918]
    assert out.column("calibration", "r_squared") == pytest.approx(expected, abs=5e-5)


def test_dorrit_resampled(reference):
    found = factors_resampling.resampling(*load(), {"scatter": True}, draws=3)
    assert found.mean() == pytest.approx(0.992, abs=0.005)


def test_correlated_noise_is_better_fitted_with_its_covariance():
    weighted, plain = np.array([factors_resampling.symbol_snr(seed) for seed in range(8)]).T
    assert np.median(weighted - plain) > 2 and np.sum(weighted > plain) >= 6


def test_mlpca_is_no_worse_than_the_stored_answer(tmp_path, reference):
    folder = reference / "factors" / "mlpca_simulated"
    words = ["--model", "pca", "--components", 5, "--no-offsets", "--sigma", folder / "sd.csv"]
    out = Output(tmp_path, folder / "X.csv", *words)
    assert out.code == 0 and 4000 < out["weighted_rss"] <= 4124.45


def test_amino_acids(tmp_path, reference):
    amino = reference / "factors" / "amino"
    out = Output(tmp_path, amino / "eems", amino / "concentrations.csv", "--starts", 3)
    assert min(out.column("calibration", "r_squared")) > 0.99
    assert out.column("calibration", "component") == [1, 2, 3]


@pytest.mark.parametrize(("site", "cells"), [("StLouis", 418 * 13), ("BatonRouge", 307 * 41)])
def test_epa_sets_with_their_uncertainties(tmp_path, reference, site, cells):
    data, sigma = (reference / f"factors/epa_pmf/Dataset-{site}-{k}.csv" for k in ("con", "unc"))
    out = Output(tmp_path, data, "--sigma", sigma, "--components", 4, "--starts", 2)
    x, sd = (np.genfromtxt(file, delimiter=",")[1:, 1:] for file in (data, sigma))
    scores, loadings = (
        np.array([out.column(file, f"component_{n}") for n in range(1, 5)])
        for file in ("scores", "loadings_variable")
    )
    residuals = (x - scores.T @ loadings - out.column("offsets", "offset")) / sd
    assert out.code == 0 and out["points"] == cells
    assert out["weighted_rss"] == pytest.approx((residuals**2).sum())


def test_excitation_gives_the_axis_that_a_file_lacks(tmp_path, reference, capsys):
    words = [reference / "instruments" / "shimadzu", "--components", 1, "--interpolate"]
    assert Output(tmp_path, *words).code == 2
    assert "--excitation" in capsys.readouterr().err
    out = Output(tmp_path, *words, "--excitation", "230:450:5")
    assert out.column("loadings_excitation", "excitation") == list(range(230, 451, 5))
    assert "does not hold" not in capsys.readouterr().err
