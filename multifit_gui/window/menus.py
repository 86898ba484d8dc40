"""The window's menus and toolbar."""

from functools import partial

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QMenu, QToolBar, QToolButton

from engine.version import VERSION
from multifit_gui import preferences
from multifit_gui.arrays.actions import ArrayActions
from multifit_gui.controls import theme
from multifit_gui.controls.messages import tell
from multifit_gui.controls.widgets import action, tip, tool_button
from multifit_gui.window.frame.sidebar import ANALYSIS, DATA
from multifit_gui.window.parts import WindowParts

_KEY = QKeySequence.StandardKey
_ABOUT = (
    f"MultiFit {VERSION}\n\nFits data whose errors are not all alike. It works offline and never "
    "uses the network.\n\nFree software under the MIT licence. It is built on Qt (LGPL), "
    "pyqtgraph, NumPy, SciPy, pandas and other free libraries, each under its own licence."
)


def add_menus(window: WindowParts) -> None:
    bar = window.menuBar()
    file, edit, data, analysis, view, help = (
        bar.addMenu(title) for title in ("&File", "&Edit", "&Data", "&Analysis", "&View", "&Help")
    )
    export = _fill_file(window, file)
    history = _history(window)
    edit.addActions(history)
    edit.addSeparator()
    window.tables.add_to_edit_menu(edit)
    window.tables.add_to(data)
    data.addSeparator()
    ArrayActions(window, window.document, window.worker).add_to(data)
    _add_rename_and_remove(window, data, DATA, "data set")
    _fill_analysis(window, analysis)
    _fill_view(window, view)
    words = "Read about what is on screen."
    help.addAction(action(window, "&Manual", words, window.show_manual, ("F1", "Ctrl+?")))
    about = partial(tell, window, "About MultiFit", _ABOUT)
    help.addAction(action(window, "&About MultiFit", "Version and licence.", about))
    for menu in window.findChildren(QMenu):
        menu.setToolTipsVisible(True)
    _add_toolbar(window, history, export)


def _fill_file(window: WindowParts, menu: QMenu) -> QMenu:
    """Returns the Export menu."""
    window.files.add_to(menu)
    menu.addSeparator()
    window.importer.add_to(menu)
    export = menu.addMenu("&Export")
    window.exporter.add_to(export)
    menu.addSeparator()
    window.recovery.add_to(menu)
    menu.addAction(action(window, "&Quit", "Close MultiFit.", window.close, "Ctrl+Q"))
    return export


def _history(window: WindowParts) -> list[QAction]:
    stack = window.document.undo_stack
    undo, redo = stack.createUndoAction(window, "&Undo"), stack.createRedoAction(window, "&Redo")
    undo.setShortcuts(_KEY.Undo)
    keys = {each.toString() for each in QKeySequence.keyBindings(_KEY.Redo)} | {"Ctrl+Y"}
    redo.setShortcuts([QKeySequence(each) for each in sorted(keys)])
    for each, name in ((undo, "Undo"), (redo, "Redo")):
        each.setIcon(theme.icon(f"mdi6.{name.lower()}"))
        each.setIconText(name)
        each.setToolTip(tip(f"{name} an edit, a change of setting or a fit."))
    said = window.document.said
    undo.triggered.connect(lambda: said.emit(f"Undone: {_plain(stack.redoText())}."))
    redo.triggered.connect(lambda: said.emit(f"Redone: {_plain(stack.undoText())}."))
    return [undo, redo]


def _plain(menu_text: str) -> str:
    return menu_text.replace("&&", "&")


def _add_rename_and_remove(window: WindowParts, menu: QMenu, side: str, noun: str) -> None:
    sidebar = window.sidebar
    actions = [
        action(window, f"Rename {noun}", "Give it another name.", partial(sidebar.rename, side)),
        action(window, f"Remove {noun}", "Undo brings it back.", partial(sidebar.remove, side)),
    ]
    menu.addSeparator()
    menu.addActions(actions)

    def enable() -> None:
        current = window.document.data if side == DATA else window.document.analysis
        for each in actions:
            each.setEnabled(current is not None)

    menu.aboutToShow.connect(enable)


def _fill_analysis(window: WindowParts, menu: QMenu) -> None:
    # Second keys, because a Mac's keyboard hides the function keys.
    fit = action(window, "&Fit", "Fit the current analysis.", window.panel.fit, ("F5", "Ctrl+R"))
    stop = action(window, "&Stop", "Stop the fit.", window.fitter.stop, ("Shift+F5", "Ctrl+."))

    def enable() -> None:
        fit.setEnabled(window.document.analysis is not None and not window.fitter.running)
        stop.setEnabled(bool(window.fitter.running))

    window.document.changed.connect(enable)
    window.fitter.changed.connect(enable)
    enable()
    menu.addActions([fit, stop])
    menu.addSeparator()
    window.analyses.add_to(menu)
    _add_rename_and_remove(window, menu, ANALYSIS, "analysis")


def _fill_view(window: WindowParts, menu: QMenu) -> None:
    for at in range(window.tabs.count()):
        name, show = window.tabs.tabText(at), partial(window.tabs.setCurrentIndex, at)
        menu.addAction(action(window, f"&{name}", f"Turn to {name}.", show, f"Ctrl+{at + 1}"))
    menu.addSeparator()
    looks = QActionGroup(window)
    for name, words in theme.THEMES.items():
        look = action(looks, words, "The window's colours.", partial(_use_theme, name))
        look.setCheckable(True)
        look.setChecked(name == preferences.recall("theme", "system"))
    menu.addActions(looks.actions())


def _use_theme(name: str) -> None:
    preferences.remember("theme", name)
    theme.apply_theme(name)


def _add_toolbar(window: WindowParts, history: list[QAction], export: QMenu) -> None:
    bar = QToolBar("Toolbar", movable=False, iconSize=QSize(18, 18))
    bar.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
    bar.setContextMenuPolicy(Qt.ContextMenuPolicy.PreventContextMenu)
    help = "Bring in tables, spectra or recordings. You can also drop files on the window."
    bar.addAction(action(bar, "Import", help, window.importer.choose_files, icon="mdi6.import"))
    starters = QMenu(bar, toolTipsVisible=True)
    starters.addActions(window.analyses.starters)
    for text, help, icon, menu in (
        ("New analysis", "Ask a question of your data.", "mdi6.plus", starters),
        ("Export", "Write tables, figures or a report.", "mdi6.export", export),
    ):
        button = tool_button(text, help, icon)
        button.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        button.setProperty("role", "menu")
        button.setMenu(menu)
        bar.addWidget(button)
    for group in ([window.files.open_action, window.files.save_action], history):
        bar.addSeparator()
        bar.addActions(group)
    window.addToolBar(bar)
