"""From files as they are published to the same fit as from one tidy table."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import engine
from engine import InputError, Table
from engine.align.method import METHOD
from engine.align.settings import AlignSettings
from engine.session import Session
from engine.session.offer import offered_analysis, plan_call
from engine.session.plan import plan
from engine.session.repeat import repeated
from tests.engine.align import studies
from tests.engine.align.problems import BARE, changed, random_tables, said, stacked
from tests.engine.align.studies import METRICS, TRUTH, study, write

ROWS = study(sources=6, viewers=6)
SCALES = {"north": (1, 5), "south": (0, 100), "west": (1, 5)}


def auto(folder, **settings):
    return engine.fit("align", engine.read(folder, auto=True), auto=True, **(BARE | settings))


def assembled(data):
    return METHOD.assemble(data, AlignSettings())


def corrections(result, names=TRUTH):
    return [result.value(kind, name) for name in names for kind in ("gain", "offset")]


@pytest.mark.parametrize("layout", studies.LAYOUTS)
def test_every_layout_gives_the_fit_of_the_tidy_table(layout, tmp_path):
    layout(ROWS, tmp_path)
    tidy = Table.of("Tidy", ROWS[["test", "mos", *METRICS]])
    given = {"reference": "north", "scale": SCALES}
    expected, result = engine.fit("align", tidy, **given, **BARE), auto(tmp_path, **given)
    assert sorted(result.labels["parameters"]) == sorted(METRICS)
    assert corrections(result) == approx(corrections(expected), rel=1e-4)


def test_two_keys_a_row_for_each_level_and_tests_by_name_and_context(cases):
    files = (cases / "align" / f"twokey_{name}.csv" for name in ("scores", "model"))
    tests = assembled(engine.read(*files)).data
    assert [each.name for each in tests] == ["XA01 tv", "XA01 phone", "XB02 tv", "XB02 phone"]
    assert [tests[0][f"model level {level}"][0] for level in (0, 1)] == [1.58, 1.53]
    assert tests[1]["model level 0"][0] == 1.35


def test_unmatched_rows_of_both_files_are_listed_and_never_offered(tmp_path):
    studies.folder_for_each_test(ROWS, tmp_path)
    path = tmp_path / "west" / "objective.csv"
    path.write_text(path.read_text().replace("SRC00", "OTHER"))
    data = engine.read(tmp_path)
    assembly = assembled(data)
    listed = assembly.unmatched
    assert listed["data_set"] == ["west"] * 5 + ["west objective"] * 5
    assert [data[-1]["file"][int(row) - 1] for row in listed["row"][5:]] == listed["key"][5:]
    assert assembly.overview["Rows matched"] == ["30 of 30", "30 of 30", "25 of 30"]
    assert '5 of the 30 scores of "west" found no match' in said(auto(tmp_path), "warning")
    session = Session().add_data([*assembly.data, listed])
    together = [each.name for each in session.data]
    assert offered_analysis(session, "align", listed, together).data == tuple(TRUTH)


def test_a_test_without_parameters_is_named_and_borrows_no_other_tests(tmp_path):
    studies.folder_for_each_test(ROWS, tmp_path)
    (tmp_path / "north" / "objective.csv").unlink()
    result = auto(tmp_path, stimulus="")
    assert 'Nothing links "north"' in said(result, "warning")
    assert result.table("sets")["data_set"] == ["south", "west", "north"]
    assert np.isfinite(result.table("sets")["gain"]).tolist() == [True, True, False]


def test_tables_that_can_be_fitted_as_they_are_are_left_alone():
    assert assembled(random_tables()) is None
    assert assembled([stacked(random_tables())]) is None


def test_sources_at_the_start_of_the_names_are_not_taken_for_tests():
    names = [f"{source}_qp{qp}" for source in ("bunny", "park", "crowd") for qp in range(20, 30)]
    one = ROWS[:30].assign(clip=names)[["clip", "mos", "sharpness"]]
    assert assembled([Table.of("One test", one)]) is None


def test_two_instruments_side_by_side_are_two_tests(tmp_path):
    random = np.random.default_rng(0)
    old, new = random.uniform(2, 20, 40) + random.normal(0, 0.3, (2, 40))
    cells = {"sample": range(101, 141), "Reference": old, "Meter": 18 * new + 4}
    write(pd.DataFrame(cells), tmp_path / "glucose.csv")
    gain = old.std() / (18 * new.std())
    offset = old.mean() - gain * (18 * new.mean() + 4)
    result = engine.fit("align", engine.read(tmp_path), auto=True)
    assert corrections(result, ["Meter"]) == approx([gain, offset])


def test_a_call_that_needs_the_files_put_together_is_told_how(tmp_path):
    studies.folder_for_each_test(ROWS, tmp_path)
    with pytest.raises(InputError, match="--auto"):
        engine.fit("align", engine.read(tmp_path))


def test_an_alignment_is_repeated_on_another_collection(tmp_path):
    studies.folder_for_each_test(ROWS, tmp_path / "old")
    studies.folder_for_each_test(ROWS, tmp_path / "new")
    session = Session().add_data(engine.read(tmp_path / "old"))
    first = plan_call(session, "align", [each.name for each in session.data], BARE, auto=True)
    fitted = first.fit()
    session, again, _ = repeated(first.session, fitted, engine.read(tmp_path / "new"), False)
    assert corrections(plan(session, again).result()) == approx(
        corrections(fitted.fitted.result), 1e-4
    )


def test_sources_are_found_under_each_tests_own_name_whatever_their_case():
    def tests(*names):
        return [
            Table.of(test, own[["src", "mos", *METRICS]].rename(columns={"src": name}))
            for name, (test, own) in zip(names, ROWS.groupby("test"), strict=True)
        ]

    def errors(tables):
        result = engine.fit("align", tables, auto=True, bootstrap=50, folds=0)
        return result.table("sets")["gain_low"][1:].tolist(), said(result)

    expected, _ = errors(tests("src", "src", "src"))
    north, *others = tests("ref_img", "image", "refnames_all")
    mixed = [name.upper() if at % 2 else name for at, name in enumerate(north["ref_img"])]
    assert errors([changed(north, ref_img=mixed), *others])[0] == approx(expected)
    assert 'There is no "src" in "west"' in errors(tests("src", "src", "place"))[1]


def test_a_second_panel_beside_the_mos_is_found_among_the_first_ones_files(tmp_path):
    lab = ROWS[ROWS["test"] == "north"]
    crowd = lab.assign(mean_crowd=0.8 * lab["mos"] + 0.3, std_crowd=lab["blocking"])
    write(lab[["clip", "mos", *METRICS]], tmp_path / "lab" / "mos.csv")
    write(crowd[["clip", "mos", "mean_crowd", "std_crowd"]], tmp_path / "crowd" / "both.csv")
    votes = lab.melt("clip", studies.viewers_of(lab), "user", "rating")
    write(votes.assign(clip="['./shown/" + votes["clip"] + ".png']"), tmp_path / "lab" / "raw.csv")
    result = engine.fit("align", engine.read(tmp_path), auto=True)
    assert corrections(result, ["mean_crowd"]) == approx([1.25, -0.375])


def test_columns_on_one_scale_are_the_tests_unless_a_column_is_named_for_that():
    mos = ROWS["mos"][:30].to_numpy()
    cells = {"Points": mos, "Colour": 0.9 * mos + 0.4, "Mesh": mos - 0.2}
    codecs = ["a", "b", "c"] * 10
    tests = assembled([Table.of("MOS", {"Codec": codecs, **cells})]).data
    assert [each.name for each in tests] == list(cells)
    assert assembled([Table.of("MOS", {"Lab": codecs, **cells})]) is None
    unlike = {"Codec": codecs, **cells, "Mesh": 20 * mos}
    assert assembled([Table.of("MOS", unlike)]) is None
