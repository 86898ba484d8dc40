"""Windows' Python in a Wine prefix, with what Wine 8 lacks for Qt and NumPy.

All of it stays in the prefix: none goes into the package.
"""

import hashlib
import shutil
import struct
from pathlib import Path

import pefile
from project import ROOT, install_wheels, require, run
from wine.prefix import Wine

_COMPILER, _ICU = "x86_64-w64-mingw32-gcc", "78"
NEEDED = ("wine", "wineserver", "micromamba", "fc-match", _COMPILER)
_UI_SETTINGS = (
    r"HKLM\Software\Microsoft\WindowsRuntime\ActivatableClassId"
    r"\Windows.UI.ViewManagement.UISettings"
)


def with_python(folder: Path) -> Wine:
    """Made once; delete the folder to make it anew."""
    wine, finished = Wine(folder, screen=True), folder / "finished"
    if not finished.exists():
        require(*NEEDED)
        print(f"Making a Windows with Python in {folder}", flush=True)
        shutil.rmtree(folder, ignore_errors=True)
        folder.mkdir(parents=True)
        wine.run("winecfg", "-v", "win10")
        _conda(wine.drive / "python", folder, "python=3.11")
        shutil.rmtree(wine.drive / "python" / "lib", ignore_errors=True)  # it would shadow Lib
        _add_libraries(wine, folder)
        _add_fonts(wine)
        finished.touch()
    wine.env["WINEDLLOVERRIDES"] += ";ucrtbase=n,b"
    wine.env["WINEPATH"] = r"C:\python;C:\python\Library\bin"
    wine.env["OPENBLAS_NUM_THREADS"] = "1"
    return wine


def environment(wine: Wine, requirements: str) -> Path:
    """The Python of an environment that holds what that file pins. Wine must be running."""
    folder = wine.drive / Path(requirements).stem
    stamp = folder / hashlib.sha256((ROOT / requirements).read_bytes()).hexdigest()
    if not stamp.exists():
        wine.show(
            wine.drive / "python/python.exe",
            "-m",
            "venv",
            "--clear",
            "--without-pip",
            wine.path(folder),
        )
        install_wheels(requirements, "x86_64-pc-windows-msvc", folder / "Lib" / "site-packages")
        stamp.touch()
    return folder / "Scripts" / "python.exe"


def _conda(target: Path, work: Path, package: str) -> None:
    where = ("--root-prefix", work / "conda", "--prefix", target, "--platform", "win-64")
    run("micromamba", "create", "--quiet", "--yes", *where, "--channel", "conda-forge", package)


def _add_libraries(wine: Wine, work: Path) -> None:
    system = wine.drive / "windows" / "system32"
    _conda(work / "icu", work, f"icu={_ICU}")
    icu = [work / "icu" / "Library" / "bin" / f"icu{part}{_ICU}.dll" for part in ("uc", "dt")]
    # Wine's own C runtime lacks the complex functions that NumPy calls.
    for library in (wine.drive / "python" / "ucrtbase.dll", *icu):
        (system / library.name).unlink(missing_ok=True)
        shutil.copy(library, system)

    # Windows' own ICU has no version in its names. Rust's libraries want ProcessPrng.
    exported = pefile.PE(icu[0], max_symbol_exports=100_000).DIRECTORY_ENTRY_EXPORT.symbols
    converters = [each.name.decode() for each in exported if each.name.startswith(b"ucnv_")]
    forwarded = {
        "icuuc": {name.removesuffix(f"_{_ICU}"): f"icuuc{_ICU}.{name}" for name in converters},
        "bcryptprimitives": {"ProcessPrng": "advapi32.SystemFunction036"},
    }
    sources = [Path(__file__).with_name("ui_settings.c")]
    for library, functions in forwarded.items():
        sources.append(work / f"{library}.def")
        lines = (f"{name} = {real}\n" for name, real in functions.items())
        sources[-1].write_text("EXPORTS\n" + "".join(lines), encoding="ascii")
    for source in sources:
        run(_COMPILER, "-shared", "-s", "-o", system / f"{source.stem}.dll", source)
    stand_in = wine.path(system / "ui_settings.dll")
    wine.run("reg", "add", _UI_SETTINGS, "/v", "DllPath", "/d", stand_in, "/f")


def _add_fonts(wine: Wine) -> None:
    """Off screen, Qt looks only in Windows' font folder. On screen it takes the one set here."""
    for font in ("DejaVu Sans", "DejaVu Sans:bold", "DejaVu Sans Mono"):
        file = run("fc-match", "--format=%{file}", font, capture_output=True, text=True).stdout
        shutil.copy(file, wine.drive / "windows" / "Fonts")
    # A LOGFONTW: 12 pixels high, of normal weight, in the default character set.
    face = "DejaVu Sans".encode("utf-16le")
    logfont = struct.pack("<l12xl3xB4x64s", -12, 400, 1, face).hex()
    for use in ("Message", "Menu", "Status", "Icon"):
        value = ("/v", f"{use}Font", "/t", "REG_BINARY", "/d", logfont, "/f")
        wine.run("reg", "add", r"HKCU\Control Panel\Desktop\WindowMetrics", *value)
