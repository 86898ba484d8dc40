"""What Qt needs of a Linux system. Without one, it aborts and does not say which.

tasks.py runs this file before anything is installed, so it needs only the standard library.
"""

import ctypes
import os
import sys

# Each library, with its package for apt, dnf and pacman.
_ALWAYS = {
    "libEGL.so.1": ("libegl1", "libglvnd-egl", "libglvnd"),
    "libGL.so.1": ("libgl1", "libglvnd-glx", "libglvnd"),
    "libglib-2.0.so.0": ("libglib2.0-0", "glib2", "glib2"),
    "libdbus-1.so.3": ("libdbus-1-3", "dbus-libs", "dbus"),
    "libfontconfig.so.1": ("libfontconfig1", "fontconfig", "fontconfig"),
    "libxkbcommon.so.0": ("libxkbcommon0", "libxkbcommon", "libxkbcommon"),
}
_FOR_X11 = {
    "libxkbcommon-x11.so.0": ("libxkbcommon-x11-0", "libxkbcommon-x11", "libxkbcommon-x11"),
    "libxcb-cursor.so.0": ("libxcb-cursor0", "xcb-util-cursor", "xcb-util-cursor"),
    "libxcb-icccm.so.4": ("libxcb-icccm4", "xcb-util-wm", "xcb-util-wm"),
    "libxcb-keysyms.so.1": ("libxcb-keysyms1", "xcb-util-keysyms", "xcb-util-keysyms"),
    "libxcb-randr.so.0": ("libxcb-randr0", "libxcb", "libxcb"),
    "libxcb-shape.so.0": ("libxcb-shape0", "libxcb", "libxcb"),
    "libxcb-sync.so.1": ("libxcb-sync1", "libxcb", "libxcb"),
    "libxcb-xfixes.so.0": ("libxcb-xfixes0", "libxcb", "libxcb"),
    "libX11-xcb.so.1": ("libx11-xcb1", "libX11-xcb", "libx11"),
}


def missing_libraries(x11: bool) -> dict[str, tuple[str, str, str]]:
    missing = {}
    for name, packages in (_ALWAYS | (_FOR_X11 if x11 else {})).items():
        try:
            ctypes.CDLL(name)
        except OSError:
            missing[name] = packages
    return missing


def why_no_window() -> str:
    """Empty if nothing is missing."""
    chosen = os.environ.get("QT_QPA_PLATFORM")
    on_x11 = bool(os.environ.get("DISPLAY")) and not os.environ.get("WAYLAND_DISPLAY")
    x11 = chosen == "xcb" if chosen else on_x11
    missing = missing_libraries(x11) if sys.platform == "linux" else {}
    if not missing:
        return ""
    apt, dnf, pacman = (
        " ".join(dict.fromkeys(names)) for names in zip(*missing.values(), strict=True)
    )
    return (
        f"The window needs libraries that this system lacks: {', '.join(missing)}. Install them:\n"
        f"  Debian, Ubuntu:  sudo apt install {apt}\n"
        f"  Fedora:          sudo dnf install {dnf}\n"
        f"  Arch:            sudo pacman -S {pacman}"
    )
