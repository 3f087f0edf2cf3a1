"""The commands' options, and what each command does with them.

Each imports what it needs when it runs, so that `render` loads no window library.
"""

from argparse import ArgumentParser, Namespace
from collections.abc import Callable
from dataclasses import dataclass


@dataclass(frozen=True)
class Command:
    summary: str
    run: Callable[[Namespace], None]
    add_options: Callable[[ArgumentParser], None] | None = None
