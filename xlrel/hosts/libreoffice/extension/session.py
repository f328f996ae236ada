"""Formulas and menu commands, for as long as LibreOffice runs."""

from __future__ import annotations

import webbrowser
from typing import Any

from .cells import error_value, last_used, values_of
from .link import Refusal, Worker
from .rebuilding import rebuild

_OWN_FORMULAS_ONLY = "No xlrel function fails in this cell. Select the cell in which the error first appears."


class Session:
    """``config`` is written at installation, so nothing in a workbook can choose the program that runs."""

    def __init__(self, context: Any, config: dict[str, Any]) -> None:
        self._context, self._config = context, config
        self._worker = Worker(config["worker"])
        self._first_message = ""

    def evaluate(self, name: str, arguments: tuple[Any, ...]) -> tuple[tuple[Any, ...], ...]:
        try:
            outcome = self._worker.ask("formula", name, [_argument(given) for given in arguments])
        except Exception as error:
            # VBA would turn an exception into a blank cell.
            outcome = {"error": "#VALUE!", "message": str(error)}
        if outcome["error"]:
            self._first_message = self._first_message or outcome["message"]
            return ((error_value(outcome["error"]),),)
        return tuple(tuple(cell if isinstance(cell, str) else float(cell) for cell in row) for row in outcome["rows"])

    def explain(self, document: Any) -> str:
        """Why the selected cell shows an error, found by calculating it again."""
        self._first_message = ""
        view, selected = document.getCurrentController(), document.getCurrentSelection()
        if hasattr(selected, "getArrayFormula") and selected.getArrayFormula():
            whole = selected.getSpreadsheet().createCursorByRange(selected)
            whole.collapseToCurrentArray()
            view.select(whole)
        frame = view.getFrame()
        self._service("com.sun.star.frame.DispatchHelper").executeDispatch(frame, ".uno:Calculate", "", 0, ())
        return self._first_message or _OWN_FORMULAS_ONLY

    def rebuild(self, document: Any) -> None:
        try:
            rebuild(document, self._worker, self._config)
        except Refusal as refusal:
            self._show(str(refusal))

    def trigger(self, command: str) -> None:
        """A choice from the xlrel menu."""
        document = self._service("com.sun.star.frame.Desktop").getCurrentComponent()
        if command == "rebuild":
            self.rebuild(document)
        elif command == "explain":
            self._show(self.explain(document))
        elif command == "help":
            webbrowser.open(self._config["help"])
        elif command.startswith("new-"):
            self._new_study(command[len("new-") :])

    def _new_study(self, study: str) -> None:
        import uno

        picker = self._service("com.sun.star.ui.dialogs.FilePicker")
        picker.initialize((uno.getConstantByName("com.sun.star.ui.dialogs.TemplateDescription.FILESAVE_SIMPLE"),))
        picker.appendFilter("Study workbook", "*.xlsm")
        picker.setDefaultName(f"{study}.xlsm")
        if not picker.execute():
            return
        try:
            path = self._worker.ask("new_study", study, uno.fileUrlToSystemPath(picker.getSelectedFiles()[0]))
        except Refusal as refusal:
            self._show(str(refusal))
            return
        self._service("com.sun.star.frame.Desktop").loadComponentFromURL(uno.systemPathToFileUrl(path), "_blank", 0, ())

    def _show(self, message: str) -> None:
        import uno

        frame = self._service("com.sun.star.frame.Desktop").getCurrentFrame()
        kind = uno.Enum("com.sun.star.awt.MessageBoxType", "INFOBOX")
        parent = frame.getContainerWindow() if frame else None
        self._service("com.sun.star.awt.Toolkit").createMessageBox(parent, kind, 1, "xlrel", message).execute()

    def _service(self, name: str) -> Any:
        return self._context.ServiceManager.createInstanceWithContext(name, self._context)


def _argument(given: Any) -> object:
    """A workbook's VBA passes a reference as a Range object. Calc itself passes only values."""
    if not hasattr(given, "getCellRange"):
        return given
    area = given.getCellRange()
    if not hasattr(area, "getDataArray"):
        raise Refusal("an argument is made of several ranges. Give one range.")
    sheet = area.getSpreadsheet()
    if area.Rows.Count == sheet.Rows.Count:
        area = area.getCellRangeByPosition(0, 0, area.Columns.Count - 1, last_used(sheet)[1])
    return values_of(area)
