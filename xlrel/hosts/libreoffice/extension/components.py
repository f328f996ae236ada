"""The two UNO services: the add-in with a method for each function, and the host of the menu and of workbooks' VBA."""

from __future__ import annotations

from typing import Any

from .session import Session


def implementations(config: dict[str, Any]) -> Any:
    import uno
    import unohelper

    session = Session(uno.getComponentContext(), config)

    def function(name: str, repeats: bool) -> Any:
        # Calc gathers the repeated arguments into one last sequence.
        return lambda _self, *given: session.evaluate(name, (*given[:-1], *given[-1]) if repeats else given)

    def constructor(name: str, interfaces: list[str], methods: dict[str, Any]) -> Any:
        # The class is made on first use: unopkg, installing for all users, loads this before it knows the interfaces.
        return lambda _context: type(
            name.rpartition(".")[2], (unohelper.Base, *map(uno.getClass, interfaces)), methods
        )()

    functions = {name: function(name, repeats) for name, repeats in config["functions"].items()}
    host = {
        "evaluate": lambda _self, name, given, repeated: session.evaluate(name, (*given, *repeated)),
        "explain": lambda _self, document: session.explain(document),
        "rebuild": lambda _self, document: session.rebuild(document),
        "trigger": lambda _self, command: session.trigger(command),
    }
    helper = unohelper.ImplementationHelper()
    # Offered as com.sun.star.sheet.AddIn, this would load with every workbook, and a fault in LibreOffice's Python
    # would keep them all from opening. CalcAddIns.xcu names it, so Calc loads it when a function is first called.
    for name, interfaces, methods in (
        ("org.xlrel.Functions", ["org.xlrel.XFunctions"], functions),
        ("org.xlrel.Host", ["org.xlrel.XHost", "com.sun.star.task.XJobExecutor"], host),
    ):
        helper.addImplementation(constructor(name, interfaces, methods), name, (name,))
    return helper
