"""A device's programs. Each is compiled once, and a picture's programs can be found and compiled before it is drawn."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from bhtrace.errors import GraphicsError

Defines = Mapping[str, object]


class Program(ABC):
    """A vertex and a fragment shader, or one compute shader."""

    def __init__(self, files: tuple[str, ...], defines: Defines) -> None:
        self.files, self.name = files, " + ".join(files)
        self.defines = {key: defines[key] for key in sorted(defines) if defines[key] is not False}
        self.ready = False  # It has been linked.
        self.drawn = False  # Many drivers finish compiling only at the first draw.
        self._failure = ""

    @property
    def variant(self) -> str:
        """Its name with its switches."""
        return " ".join([self.name, *self.defines])

    def start(self, urgent: bool = False) -> bool:
        """Ask for it to be compiled in the background, again and again until this says that `link` would not wait.

        Only a few programs are compiled at a time, but an `urgent` one does not wait for its turn.
        """
        return self.ready or bool(self._failure)

    def link(self) -> None:
        """Wait until it is ready. Raises GraphicsError, each time that it is asked, if the driver rejects it."""
        if not (self.ready or self._failure):
            try:
                self._link()
                self.ready = True
            except GraphicsError as error:
                self._failure = str(error)
        if self._failure:
            raise GraphicsError(self._failure)

    @abstractmethod
    def _link(self) -> None: ...


class Programs:
    """With `parallel`, the device compiles the programs that have been started while the host does other things."""

    def __init__(self, make: Callable[[tuple[str, ...], Defines], Program], parallel: bool = False) -> None:
        self._make, self.parallel = make, parallel
        self._made: dict[tuple[Any, ...], Program] = {}
        self._listed: list[Program] | None = None  # during a dry run
        self._first_draws = 0

    @property
    def dry(self) -> bool:
        """Whether this is a dry run, in which the device reads nothing back."""
        return self._listed is not None

    @property
    def all(self) -> list[Program]:
        return list(self._made.values())

    def find(self, files: tuple[str, ...], defines: Defines) -> Program:
        """It may not have been compiled yet. A switch that is False is the same as none."""
        key = (*files, *sorted(item for item in defines.items() if item[1] is not False)) if defines else files
        if (program := self._made.get(key)) is None:
            program = self._made[key] = self._make(files, defines)
        return program

    def get(self, files: tuple[str, ...], defines: Defines) -> Program:
        """Ready to draw with, unless this is a dry run."""
        program = self.find(files, defines)
        if not (program.ready or self.dry):
            program.link()
        return program

    def admit(self, program: Program) -> bool:
        """The device asks this before each draw, and leaves the draw out if the answer is False."""
        if self._listed is not None:
            if program not in self._listed:
                self._listed.append(program)
            self._first_draws -= not program.drawn
            if self._first_draws < 0:
                return False
        program.drawn = True
        return True

    @contextmanager
    def dry_run(self, first_draws: int = 0) -> Iterator[list[Program]]:
        """Gives a list that fills with the programs that the block draws with. Nothing is compiled or drawn.

        With `first_draws`, the programs must be ready, and draws are made for as long as no more than that many of
        them are drawn with for the first time.
        """
        self._listed, self._first_draws = [], first_draws or -1
        try:
            yield self._listed
        finally:
            self._listed = None

    def clear(self) -> None:
        self._made.clear()
