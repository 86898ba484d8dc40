"""Windows: an installer and a portable zip, signed if a command or certificate is given.

Run with a file's name, it signs that file: NSIS does so for the installer and the uninstaller.
"""

import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path, PureWindowsPath
from typing import Any

import notices
from project import BUILD, DIST, FROZEN, HERE, PACKAGE_NAME, TOOLS, VERSION, WINDOWED_NAME, run

_CERTIFICATE, _PASSWORD = "MULTIFIT_WINDOWS_CERTIFICATE", "MULTIFIT_WINDOWS_PASSWORD"
_TIME_SERVER = "http://timestamp.digicert.com"
_PROGRAMS = Path(os.environ.get("PROGRAMFILES(X86)", "C:/Program Files (x86)"))
_COMMAND = "MULTIFIT_WINDOWS_SIGN_COMMAND"
_MAKENSIS = shutil.which(str(_PROGRAMS / "NSIS" / "makensis.exe")) or "makensis"
NEEDED = (_MAKENSIS,)


def wrap(frozen: Path = FROZEN, name: str = PACKAGE_NAME) -> list[Path]:
    shutil.copy(frozen / "_internal" / notices.NAME, frozen)
    if _signs():
        for program in frozen.glob("*.exe"):
            sign(program)
    else:
        print(f"Not signed: neither {_COMMAND} nor {_CERTIFICATE} is set.")
    DIST.mkdir(exist_ok=True)
    installer = DIST / f"{name}-setup.exe"
    make_installer(frozen, installer, BUILD)
    portable = shutil.make_archive(
        str(DIST / f"{name}-portable"), "zip", frozen.parent, frozen.name
    )
    return [installer, Path(portable)]


def make_installer(
    folder: Path, installer: Path, work: Path, version: str = VERSION, target: str = ""
) -> None:
    """An installer of `folder`. `target` is one of NSIS's, by default 64-bit if it has that."""
    import icons

    removal = work / "removal.nsh"
    removal.write_text(removal_script(folder), encoding="utf-8-sig")
    defined = {
        "FOLDER": folder,
        "INSTALLER": installer,
        "UNINSTALLER": work / "Uninstall.exe",
        "REMOVAL": removal,
        "ICON": icons.write_icon(work, "windows"),
        "PROGRAM": f"{WINDOWED_NAME}.exe",
        "VERSION": version,
        "VERSION_NUMBERS": ".".join(map(str, _numbers(version))),
        "TARGET": target,
        "SIGNER": Path(__file__).resolve() if _signs() else "",
    }
    flags = [f"-D{name}={value}" for name, value in defined.items() if value]
    # NSIS starts the signer as "python", which must be this one.
    env = os.environ | {"PATH": os.pathsep.join([str(TOOLS), os.environ["PATH"]])}
    for script in ("uninstall.nsi", "installer.nsi"):
        run(_MAKENSIS, "-V2", "-WX", *flags, HERE / "windows" / script, env=env)


def removal_script(folder: Path) -> str:
    """Each file by name, then each folder if it is empty: what users put there is kept."""
    lines = []
    for path in sorted(folder.rglob("*"), key=lambda path: (-len(path.parts), path)):
        name = str(PureWindowsPath(path.relative_to(folder))).replace("$", "$$")
        lines.append(f'{"RMDir" if path.is_dir() else "Delete"} "$INSTDIR\\{name}"\n')
    return "".join(lines)


def _signs() -> bool:
    return bool(os.environ.get(_COMMAND) or os.environ.get(_CERTIFICATE))


def sign(path: Path) -> None:
    if command := os.environ.get(_COMMAND):  # for a key in hardware or in a signing service
        file = f'"{path}"' if os.name == "nt" else shlex.quote(str(path))
        line = command.replace("{file}", file) if "{file}" in command else f"{command} {file}"
        if code := subprocess.call(line, shell=True):
            sys.exit(f"{_COMMAND} failed with code {code} on {path.name}.")
        return
    kits = sorted(_PROGRAMS.glob("Windows Kits/10/bin/*/x64/signtool.exe"))
    signtool = shutil.which("signtool") or (kits[-1] if kits else "signtool")
    password = ("/p", os.environ[_PASSWORD]) if os.environ.get(_PASSWORD) else ()
    digests = ("/fd", "SHA256", "/td", "SHA256", "/tr", _TIME_SERVER)
    run(signtool, "sign", *digests, "/f", os.environ[_CERTIFICATE], *password, path)


def version_resource(name: str) -> Any:
    """What Explorer and the Task Manager show of a program."""
    from PyInstaller.utils.win32 import versioninfo as info

    facts = {
        "ProductName": "MultiFit",
        "FileDescription": "MultiFit",
        "ProductVersion": VERSION,
        "FileVersion": VERSION,
        "OriginalFilename": f"{name}.exe",
    }
    # 0409 is English, and 04B0 (1200) is Unicode.
    table = info.StringTable("040904B0", [info.StringStruct(*fact) for fact in facts.items()])
    language = info.VarStruct("Translation", [0x409, 1200])
    return info.VSVersionInfo(
        info.FixedFileInfo(filevers=_numbers(VERSION), prodvers=_numbers(VERSION)),
        [info.StringFileInfo([table]), info.VarFileInfo([language])],
    )


def _numbers(version: str) -> tuple[int, ...]:
    return (*map(int, re.findall(r"\d+", version)[:3]), 0, 0, 0)[:4]


if __name__ == "__main__":
    sign(Path(sys.argv[1]))
