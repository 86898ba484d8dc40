"""The parts of packaging that need no tools. `python tasks.py check-package` does the rest."""

import json
import plistlib
import subprocess
import sys
from importlib import import_module
from pathlib import Path
from types import SimpleNamespace

import pytest
from PySide6.QtGui import QImageReader

from engine.session.file import SUFFIX

ROOT = Path(__file__).resolve().parents[2]


@pytest.fixture
def script(monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "packaging")
    return import_module


def test_every_module_imports_without_what_is_pruned(script):
    contents = script("contents")
    assert {"engine.align.method", "multifit_gui.cli.read"} <= set(contents.own_modules())
    code = (
        f"import sys; sys.modules.update(dict.fromkeys({contents.unused_modules()}))\n"
        f"for name in {contents.own_modules()}: __import__(name)"
    )
    done = subprocess.run([sys.executable, "-c", code], cwd=ROOT, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


def test_the_parts_of_scipy_that_are_imported_on_first_use_are_packed(script):
    assert not {"scipy.signal", "scipy.optimize"} & set(script("contents").unused_modules())


@pytest.mark.parametrize(
    ("place", "kept"),
    [
        ("PySide6/plugins/platforms/qwindows.dll", True),
        ("PySide6/plugins/iconengines/qsvgicon.dll", True),
        ("PySide6/Qt/plugins/platforms/libqcocoa.dylib", True),
        ("PySide6/Qt/lib/QtSvg.framework/Versions/A/QtSvg", True),
        ("PySide6/Qt/lib/QtNetwork.framework/Versions/A/QtNetwork", False),
        ("PySide6/opengl32sw.dll", False),
        ("PySide6/plugins/tls/qopensslbackend.dll", False),
    ],
)
def test_pruning_knows_the_names_on_windows_and_macos(script, place, kept):
    assert script("contents").is_used(place, "", "BINARY") == kept


@pytest.mark.parametrize(("system", "largest"), [("windows", 256), ("macos", 1024)])
def test_icons_can_be_read_back(qapp, script, tmp_path, system, largest):
    reader = QImageReader(str(script("icons").write_icon(tmp_path, system)))
    widths = [reader.read().width() for at in range(reader.imageCount()) if reader.jumpToImage(at)]
    assert len(set(widths)) == 6 and max(widths) == largest


def test_the_mac_application_claims_sessions(script):
    info = plistlib.loads(plistlib.dumps(script("for_macos").info()))
    (exported,) = info["UTExportedTypeDeclarations"]
    assert exported["UTTypeTagSpecification"]["public.filename-extension"] == [SUFFIX[1:]]
    assert info["CFBundleDocumentTypes"][0]["LSItemContentTypes"] == [exported["UTTypeIdentifier"]]


def test_an_image_that_apple_refuses_stops_the_build(script, monkeypatch):
    macos = script("for_macos")
    answer = SimpleNamespace(stdout=json.dumps({"status": "Invalid", "id": "7"}))
    monkeypatch.setattr(macos, "run", lambda *_, **__: answer)
    for name in ("ID", "TEAM", "PASSWORD"):
        monkeypatch.setenv(f"MULTIFIT_APPLE_{name}", "x")
    with pytest.raises(SystemExit, match="notarytool log 7"):
        macos._notarise(Path("a.dmg"))


def test_a_failing_tool_does_not_show_its_arguments(script):
    with pytest.raises(SystemExit, match="failed with code 3") as stop:
        script("project").run(sys.executable, "-c", "exit(3)", "secret")
    assert "secret" not in str(stop.value)
