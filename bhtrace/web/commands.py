"""The list of numbers in which the WebGL2 device writes its draws, for static/webgl.js to carry out."""

import weakref
from array import array
from typing import Any

from pyodide.ffi import to_js

UNIFORM, DRAW, CLEAR, DELETE, FLUSH = range(5)  # Each is followed by a handle, and then by its own numbers.


class Commands:
    def __init__(self, webgl: Any) -> None:
        self.numbers: list[float] = []
        self.unused: list[int] = []  # the handles of objects that nothing refers to any more
        self._webgl, self._run = webgl, webgl.run

    def sent(self) -> Any:
        """Send the commands so far. Returns the JavaScript object, for a call that must come after them."""
        if self.numbers:
            numbers = array("d", self.numbers)
            self.numbers.clear()
            self._run(to_js(memoryview(numbers)))
        return self._webgl


class Resource:
    """An object on the JavaScript side, which is deleted once nothing refers to this."""

    def __init__(self, commands: Commands, handle: int) -> None:
        self.commands, self.handle = commands, handle
        weakref.finalize(self, commands.unused.append, handle).atexit = False
