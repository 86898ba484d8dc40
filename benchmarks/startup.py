"""The frozen program's size, and the time to its first window beside an empty one frozen alike.

Linux only. It needs `python tasks.py package` first, and xvfb and xdotool.
"""

import os
import shutil
import statistics
import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.measure import report

ROOT = Path(__file__).resolve().parent.parent
OURS, PEER = ROOT / "dist" / "MultiFit", ROOT / "build" / "empty"
EMPTY = """\
import pyqtgraph
from PySide6.QtWidgets import QApplication

application = QApplication([])
window = pyqtgraph.PlotWidget()
window.setWindowTitle("MultiFit")
window.resize(1360, 760)
window.show()
application.exec()
"""
RUNS = 11


def freeze_empty() -> Path:
    """Kept until the next package is made, as freezing takes a while."""
    program = PEER / "MultiFit" / "multifit"
    if not program.exists() or program.stat().st_mtime < (OURS / "multifit").stat().st_mtime:
        PEER.mkdir(parents=True, exist_ok=True)
        (PEER / "empty.py").write_text(EMPTY, encoding="utf-8")
        places = ["--workpath", PEER / "work", "--distpath", PEER]
        recipe = [ROOT / "packaging" / "multifit.spec", "--", PEER / "empty.py"]
        command = [sys.executable, "-m", "PyInstaller", "-y", "--log-level=ERROR", *places, *recipe]
        subprocess.run(command, check=True)
    return program


def first_window(program: Path) -> float:
    """Seconds from the start until the X server has the window on screen."""
    with TemporaryDirectory() as home:
        start = time.perf_counter()
        with subprocess.Popen([program], env=os.environ | {"MULTIFIT_HOME": home}) as process:
            search = ["xdotool", "search", "--onlyvisible", "--name", "MultiFit"]
            try:
                while subprocess.run(search, capture_output=True).returncode:
                    if process.poll() is not None or time.perf_counter() > start + 60:
                        sys.exit(f"{program} showed no window.")
                    time.sleep(0.005)
                return time.perf_counter() - start
            finally:
                process.kill()


def main() -> None:
    if not (OURS / "multifit").exists() or not all(map(shutil.which, ("xvfb-run", "xdotool"))):
        print(f"Start-up was not measured. {__doc__.splitlines()[-1]}")
        return
    if "--on-screen" not in sys.argv:
        screen = ["xvfb-run", "-a", "-s", "-screen 0 1366x768x24 -noreset"]
        sys.exit(subprocess.call([*screen, sys.executable, "-m", __spec__.name, "--on-screen"]))
    size = sum(path.lstat().st_size for path in OURS.rglob("*") if not path.is_dir())
    report("Frozen program, MB", size / 1e6, "none")
    programs = OURS / "multifit", freeze_empty()
    # In turns, so that other work on the machine slows both alike. The first round fills caches.
    rounds = [[first_window(each) for each in programs] for _ in range(RUNS + 1)][1:]
    ours, empty = map(statistics.median, zip(*rounds, strict=True))
    detail = f"{ours:.2f} s and {empty:.2f} s, medians of {RUNS}"
    report("First window, times an empty program's", ours / empty, "at most 1.3", detail)


if __name__ == "__main__":
    main()
