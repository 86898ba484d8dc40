"""The parts of packaging that need no tools. `python tasks.py check-package` does the rest."""

import json
import plistlib
import subprocess
import sys
import tomllib
from contextlib import nullcontext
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
        f"import sys; sys.modules.update(dict.fromkeys({contents.UNUSED_MODULES}))\n"
        f"for name in {contents.own_modules()}: __import__(name)"
    )
    done = subprocess.run([sys.executable, "-c", code], cwd=ROOT, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


def framework(name):
    """As PyInstaller lays one out: some links name the framework, and some only lie in it."""
    top = f"PySide6/Qt/lib/{name}.framework"
    return [
        (f"{top}/Versions/A/{name}", "/wheel", "BINARY"),
        (f"{top}/Versions/A/Resources/Info.plist", "/wheel", "DATA"),
        (f"{top}/Versions/Current", "A", "SYMLINK"),
        (f"{top}/Resources", "Versions/Current/Resources", "SYMLINK"),
        (f"{top}/{name}", f"Versions/Current/{name}", "SYMLINK"),
        ("alias-" + name.lower(), f"{top}/Versions/A/{name}", "SYMLINK"),
    ]


def test_a_pruned_framework_leaves_no_links(script):
    kept = script("contents").pruned([*framework("QtNetwork"), *framework("QtSvg")])
    assert kept == framework("QtSvg")


def test_a_library_without_a_notice_stops_the_build(script):
    known = [("PySide6/Qt6Gui.dll", "", "BINARY"), ("VCRUNTIME140.dll", "", "BINARY")]
    text = script("notices").text(known)
    assert all(f"=\n{name}" in text for name in ("FreeType", "HarfBuzz", "Microsoft", "FTL"))
    assert "=\nXCB" not in text
    with pytest.raises(SystemExit, match=r"No notice for libnovel\.dll"):
        script("notices").text([*known, ("libnovel.dll", "", "BINARY")])


def test_every_licence_that_is_named_has_its_text():
    folder = ROOT / "packaging" / "licences"
    components = tomllib.loads((folder / "components.toml").read_text(encoding="utf-8"))
    named = {each["licence"] for each in components.values() if "licence" in each}
    assert named | {"GPL-3.0"} == {path.stem for path in folder.glob("*.txt")}


def test_the_licence_of_condas_python_is_found(script, monkeypatch, tmp_path):
    monkeypatch.setattr("sysconfig.get_path", lambda _: str(tmp_path / "Lib"))
    monkeypatch.setattr(sys, "base_prefix", str(tmp_path))
    with pytest.raises(SystemExit, match="licence is not in"):
        script("notices")._python_licence()
    (tmp_path / "LICENSE_PYTHON.txt").write_text("terms")
    assert script("notices")._python_licence() == "terms"


def test_a_missing_tool_is_named_before_the_freeze(script, monkeypatch):
    build = script("build")
    monkeypatch.setattr(build, "SYSTEM", "windows")
    monkeypatch.setattr(script("for_windows"), "NEEDED", ("no-makensis",))
    monkeypatch.setattr(build, "freeze", lambda: pytest.fail("it began to freeze"))
    with pytest.raises(SystemExit, match="not found: no-makensis"):
        build.main()


@pytest.mark.parametrize("place", ["", " {file}"])
def test_the_packagers_command_signs(script, monkeypatch, tmp_path, place):
    signer, program = tmp_path / "signer.py", tmp_path / "MultiFit Desktop.exe"
    signer.write_text("import sys; open(sys.argv[1], 'x').close()")
    monkeypatch.setenv("MULTIFIT_WINDOWS_SIGN_COMMAND", f'"{sys.executable}" "{signer}"{place}')
    script("for_windows").sign(program)
    assert program.exists()
    with pytest.raises(SystemExit, match="failed with code 1"):
        script("for_windows").sign(program)


@pytest.mark.parametrize(("complaint", "tries"), [("Resource busy", 3), ("No space left", 1)])
def test_hdiutil_is_tried_again_only_when_busy(script, monkeypatch, complaint, tries):
    answers = [(1, complaint), (1, complaint), (0, "")]
    left = [SimpleNamespace(returncode=code, stderr=said) for code, said in answers]
    monkeypatch.setattr("subprocess.run", lambda *_, **__: left.pop(0))
    monkeypatch.setattr("time.sleep", lambda _: None)
    with nullcontext() if tries == 3 else pytest.raises(SystemExit, match=complaint):
        script("for_macos")._make_image(Path("folder"), Path("a.dmg"))
    assert len(left) == 3 - tries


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
    assert script("contents").is_used(place) == kept


@pytest.mark.parametrize(("system", "largest"), [("windows", 256), ("macos", 1024)])
def test_icons_can_be_read_back(qapp, script, tmp_path, system, largest):
    reader = QImageReader(str(script("icons").write_icon(tmp_path, system)))
    widths = [reader.read().width() for at in range(reader.imageCount()) if reader.jumpToImage(at)]
    assert len(set(widths)) == 6 and max(widths) == largest


def test_the_mac_application_claims_sessions(script):
    info = plistlib.loads(plistlib.dumps(script("for_macos").info("15.0")))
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
