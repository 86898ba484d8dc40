"""The licences of everything in the frozen program, gathered from what was really frozen."""

import re
import sys
import sysconfig
import tomllib
from collections.abc import Iterable, Iterator, Sequence
from importlib import metadata
from pathlib import Path, PurePath

from project import HERE, ROOT, VERSION

NAME = "LICENCES.txt"
_LICENCE_FILE = re.compile(r"(LICEN[CS]E|COPYING|NOTICE)[^/]*(?<!\.py)(?<!\.pyc)$", re.IGNORECASE)
_LICENCES = HERE / "licences"
_COMPONENTS = tomllib.loads((_LICENCES / "components.toml").read_text(encoding="utf-8"))


def text(entries: Sequence[tuple[str, str, str]]) -> str:
    """`entries` are PyInstaller's: the place, source and kind of all that is frozen."""
    if unknown := without_notice(entries):
        sys.exit(f"No notice for {', '.join(unknown)}. Add one to licences/components.toml.")
    sources = {Path(source).resolve() for _, source, _ in entries if source}
    held = components(place for place, _, _ in entries)
    texts = {each["licence"] for each in held.values() if "licence" in each}
    texts.add("GPL-3.0")  # which the LGPL 3.0 builds on
    parts = [
        (f"MultiFit {VERSION}", _read(ROOT / "LICENSE")),
        (f"Python {sys.version.split()[0]}", _python_licence()),
        *_distributions(sources),
        *((name, _notice(each)) for name, each in held.items()),
        *((name, _read(_LICENCES / f"{name}.txt")) for name in sorted(texts)),
    ]
    return "\n\n".join(
        f"{'=' * 79}\n{title}\n{'=' * 79}\n\n{body.strip()}" for title, body in parts
    )


def components(places: Iterable[str]) -> dict[str, dict[str, str]]:
    """The native code that these files hold."""
    names = [PurePath(place).name for place in places]
    return {
        title: each
        for title, each in _COMPONENTS.items()
        if any(map(re.compile(each["files"]).match, names))
    }


def without_notice(entries: Iterable[tuple[str, str, str]]) -> list[str]:
    """Extension modules are left out, as each comes under the licence of its package."""
    libraries = (place for place, _, kind in entries if kind == "BINARY")
    return sorted(place for place in libraries if not components([place]))


def _notice(component: dict[str, str]) -> str:
    lines = [f"Copyright {component['copyright']}.", component.get("note", "")]
    if "licence" in component:
        lines.append(f"Its licence is {component['licence']}, below.")
    return "\n".join(filter(None, lines))


def _read(path: Path) -> str:
    return path.read_text(encoding="utf-8", errors="replace")


def _python_licence() -> str:
    """python.org's builds call it LICENSE.txt, and conda's LICENSE_PYTHON.txt."""
    folders = (Path(sysconfig.get_path("stdlib")), Path(sys.base_prefix))
    found = [path for folder in folders for path in sorted(folder.glob("LICENSE*.txt"))]
    if not found:
        sys.exit(f"Python's licence is not in {folders[1]}. Build with a Python that has it.")
    return _read(found[0])


def _distributions(paths: set[Path]) -> Iterator[tuple[str, str]]:
    for each in sorted(metadata.distributions(), key=lambda each: each.name.lower()):
        files = {str(file): Path(str(file.locate())).resolve() for file in each.files or ()}
        # PyInstaller's launcher is in every frozen program.
        if each.name.lower() != "pyinstaller" and paths.isdisjoint(files.values()):
            continue
        texts = [_read(path) for name, path in files.items() if _LICENCE_FILE.search(name)]
        stated = each.metadata.get("License-Expression") or each.metadata.get("License")
        if not (texts or stated):
            sys.exit(f"{each.name} states no licence, so it cannot be shipped.")
        yield f"{each.name} {each.version}", "\n\n".join(dict.fromkeys(texts)) or stated
