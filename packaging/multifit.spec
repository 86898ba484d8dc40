# PyInstaller's recipe for all three systems: one folder, which starts faster than one file.
# After "--" it takes another script to freeze the same way, as the start-up benchmark does.
import os
import sys
from pathlib import Path

sys.path.insert(0, SPECPATH)

import contents
import for_linux
import for_macos
import for_windows
import icons
import notices
from project import HERE, ROOT, SYSTEM, VERSION, WINDOWED_NAME

work = Path(workpath)
script = sys.argv[1] if len(sys.argv) > 1 else None

found = Analysis(
    [script or str(ROOT / "main.py")],
    pathex=[str(ROOT)],
    hiddenimports=[] if script else contents.own_modules(),
    datas=[(str(ROOT / folder), folder) for folder in ("resources", "docs")],
    excludes=contents.UNUSED_MODULES,
)
if SYSTEM == "linux":
    found.exclude_system_libraries(contents.LINUX_LIBRARIES)
kept = set(contents.pruned([*found.binaries, *found.datas]))
found.binaries = [entry for entry in found.binaries if entry in kept]
found.datas = [entry for entry in found.datas if entry in kept]

(work / notices.NAME).write_text(notices.text([*found.pure, *kept]), encoding="utf-8")
found.datas.append((notices.NAME, str(work / notices.NAME), "DATA"))

icon = icons.write_icon(work, SYSTEM)
modules = PYZ(found.pure)


def program(name, console):
    return EXE(
        modules,
        found.scripts,
        [("X utf8", None, "OPTION")],
        exclude_binaries=True,
        name=name,
        console=console,
        upx=False,
        icon=None if SYSTEM == "linux" else str(icon),
        version=for_windows.version_resource(name) if SYSTEM == "windows" else None,
        codesign_identity=os.environ.get(for_macos.IDENTITY) or None,
        entitlements_file=str(HERE / "macos" / "entitlements.plist"),
    )


# Only Windows needs two programs: elsewhere one has both a window and a terminal's streams.
programs = [program("multifit", console=SYSTEM != "macos")]
if SYSTEM == "windows":
    programs.append(program(WINDOWED_NAME, console=False))
folder = COLLECT(*programs, found.binaries, found.datas, upx=False, name="MultiFit")

if SYSTEM == "linux":
    for_linux.strip_symbols(Path(folder.name))
    for_linux.link_twins(Path(folder.name))
if SYSTEM == "macos":
    BUNDLE(
        folder,
        name="MultiFit.app",
        icon=str(icon),
        version=VERSION,
        bundle_identifier=for_macos.IDENTIFIER,
        info_plist=for_macos.info(for_macos.oldest_macos(found.binaries)),
    )
