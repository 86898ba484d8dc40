import subprocess
import sys

import pandas as pd
import pytest

import engine
from engine.align.examples import paper_simulation
from engine.catalog import CATALOG
from engine.settings import declared


def test_a_data_frame_is_fitted_and_written(tmp_path):
    frames = [
        pd.DataFrame({name: table[name] for name in table.names}).assign(lab=table.name)
        for table in paper_simulation()
    ]
    pooled = engine.Table.of("scores", pd.concat(frames))
    result = engine.fit("align", pooled, score="score", set_column="lab")
    apart = engine.fit("align", paper_simulation(), score="score")
    assert result.table("estimates")["value"] == pytest.approx(apart.table("estimates")["value"])
    engine.write_tables(result, tmp_path / "out")
    written = pd.read_csv(tmp_path / "out" / "estimates.csv")
    assert written["value"].tolist() == result.table("estimates")["value"].tolist()


@pytest.mark.parametrize(
    ("kind", "settings", "words"),
    [
        ("aline", {}, 'no analysis "aline"'),
        ("align", {"scor": "x"}, 'no setting "scor".*score'),
        ("align", {"ratio": -1}, "must be"),
        ("align", {"step": "fast"}, "must be one of"),
        ("align", {"score": "mos"}, '"mos"'),
    ],
)
def test_a_mistake_in_a_call_is_named(kind, settings, words):
    with pytest.raises(engine.InputError, match=words):
        engine.fit(kind, paper_simulation(), **settings)


@pytest.mark.parametrize("kind", CATALOG)
def test_every_setting_has_words_and_a_flag_of_its_own(kind):
    settings = declared(CATALOG[kind].method.settings).values()
    assert len({each.flag for each in settings}) == len(settings)
    for each in settings:
        assert "_" not in each.label
        assert len(each.help) > 20
        assert each.clean(each.default) == each.default


def test_the_command_line_fits_without_qt(tmp_path):
    script = (
        "import sys; from multifit_gui.launch import main; from engine.catalog import CATALOG\n"
        "[each.method for each in CATALOG.values()]\n"
        "assert main(['example', 'align', '--out', sys.argv[1]]) == 0\n"
        "assert not {'PySide6', 'pyqtgraph'} & set(sys.modules)"
    )
    done = subprocess.run([sys.executable, "-c", script, tmp_path], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
