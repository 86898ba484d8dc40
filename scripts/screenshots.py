"""Makes the manual's pictures in docs/images from the examples: `python tasks.py screenshots`."""

import os
import tempfile

from PySide6.QtWidgets import QApplication

from engine.catalog import CATALOG
from engine.session import Session
from multifit_gui.application import prepare
from multifit_gui.bundled import DOCS
from multifit_gui.controls import theme
from multifit_gui.exporting.picture import Drawing
from multifit_gui.window.main_window import MainWindow
from scripts.journal_figures import alignment, components, dose_response


def shoot(window: MainWindow, name: str) -> None:
    window.worker.finish()
    for _ in range(5):  # layouts settle over a few turns of the event loop
        QApplication.processEvents()
    window.grab().save(str(DOCS / "images" / f"{name}.png"))


def main() -> None:
    prepare()
    theme.apply_theme("light")
    window = MainWindow()
    window.resize(1280, 740)
    window.show()
    shoot(window, "start")
    for kind, about in CATALOG.items():
        window.document.reset(Session(), None)
        window.analyses.start_example(kind)
        shoot(window, about.package)
        if kind == "align":
            window.tabs.setCurrentWidget(window.results_tab)
            shoot(window, "results")
    for make in (dose_response, alignment, components):
        make(window)
        picture = Drawing(window.plots_tab.pager.canvas.sheet).png(150)
        (DOCS / "images" / f"{make.__name__.replace('_', '-')}.png").write_bytes(picture)
        if make is dose_response:
            window.plots_tab.pager.style_button.click()
            shoot(window, "style")
    window.document.undo_stack.setClean()
    window.close()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as home:
        os.environ.update(MULTIFIT_HOME=home, QT_QPA_PLATFORM="offscreen")
        main()
