"""Prune the Windows and Mac wheels as a build would, and look for what that breaks.

PyInstaller cannot analyse another system's wheels here, so this follows the binaries' own lists
of libraries, as it does, and lets it add the links of Apple's frameworks.
"""

import re
import sys
from collections.abc import Callable
from pathlib import Path, PurePosixPath

import contents
import notices
import pefile
from contents import Entry
from for_macos import oldest_macos
from macholib.MachO import MachO
from project import ROOT, dangling_links, expect, install_wheels, run
from PyInstaller.utils.osx import collect_files_from_framework_bundles

MACS = ("aarch64-apple-darwin", "x86_64-apple-darwin")
WINDOWS = "x86_64-pc-windows-msvc"
_PLUGINS = (
    "platforms",
    "styles",
    "iconengines",
    "imageformats",
    "generic",
    "platforminputcontexts",
)


def check(scratch: Path) -> None:
    manual = (ROOT / "docs" / "installing.md").read_text(encoding="utf-8")
    for system in (WINDOWS, *MACS):
        folder, needs = scratch / system, _windows_needs if system == WINDOWS else _mac_needs
        install_wheels("requirements.txt", system, folder)
        files = {path.name.lower(): path for path in folder.rglob("*") if path.is_file()}
        entries = _collected(folder, files, needs)
        if system != WINDOWS:
            links = [(Path(at).name, at, "SYMLINK") for at, _, kind in entries if kind == "BINARY"]
            entries = collect_files_from_framework_bundles([*entries, *links])
        kept = contents.pruned(entries)
        expect(len(kept) < len(entries), f"{system}: some files are pruned")

        binaries = [Path(source) for _, source, kind in kept if kind in ("BINARY", "EXTENSION")]
        wanted = {name for each in binaries for name in needs(each)}
        # A Windows library that no wheel holds is the system's or Python's.
        wanted &= files.keys() if system == WINDOWS else wanted
        _none(wanted - {each.name.lower() for each in binaries}, f"{system}: no library is missing")
        _none(_dangling(kept, scratch / f"{system}-pruned"), f"{system}: no link dangles")
        _none(notices.without_notice(kept), f"{system}: no library lacks a notice")
        if system != WINDOWS:
            oldest = oldest_macos(kept).removesuffix(".0")
            expect(f"macOS {oldest} or later" in manual, f"the manual asks for macOS {oldest}")


def _none(faults: set[str] | list[str], claim: str) -> None:
    expect(not faults, " ".join([claim, *sorted(faults)]))


def _collected(
    folder: Path, files: dict[str, Path], needs: Callable[[Path], list[str]]
) -> list[Entry]:
    """The extension modules and Qt's plugins, and every library that they lead to."""
    imported = _imported_qt_modules()
    kinds = {}
    for path in folder.rglob("*"):
        if path.suffix in (".so", ".pyd"):
            if path.parent.name != "PySide6" or path.name.split(".")[0] in imported:
                kinds[path] = "EXTENSION"
        elif path.parent.name in (*_PLUGINS, "_soundfile_data") and path.suffix in (
            ".dll",
            ".dylib",
        ):
            kinds[path] = "BINARY"
    waiting = list(kinds)
    while waiting:
        new = {files[name] for name in needs(waiting.pop()) if name in files} - kinds.keys()
        kinds |= dict.fromkeys(new, "BINARY")
        waiting += new
    return [(path.relative_to(folder).as_posix(), str(path), kind) for path, kind in kinds.items()]


def _imported_qt_modules() -> list[str]:
    code = f"import sys, pyqtgraph, {', '.join(contents.own_modules())}; print(*sys.modules)"
    loaded = run(sys.executable, "-c", code, cwd=ROOT, capture_output=True, text=True).stdout
    return re.findall(r"PySide6\.(Qt\w+)", loaded)


def _windows_needs(path: Path) -> list[str]:
    with pefile.PE(path, fast_load=True) as binary:
        imports = [pefile.DIRECTORY_ENTRY["IMAGE_DIRECTORY_ENTRY_IMPORT"]]
        binary.parse_data_directories(imports, import_dllnames_only=True)
        return [each.dll.decode().lower() for each in getattr(binary, "DIRECTORY_ENTRY_IMPORT", ())]


def _mac_needs(path: Path) -> list[str]:
    named = [name for header in MachO(path).headers for _, _, name in header.walkRelocatables()]
    own = (name for name in named if not name.startswith(("/usr/lib/", "/System/")))
    return [PurePosixPath(name).name.lower() for name in own]


def _dangling(entries: list[Entry], folder: Path) -> list[str]:
    """Lays them out, so that the file system is the judge."""
    for place, source, kind in entries:
        (folder / place).parent.mkdir(parents=True, exist_ok=True)
        (folder / place).symlink_to(source) if kind == "SYMLINK" else (folder / place).touch()
    return dangling_links(folder)
