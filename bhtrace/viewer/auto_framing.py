"""Widens and turns the viewer's camera as it nears the hole, and gives the view back as it leaves."""

from dataclasses import dataclass


@dataclass(frozen=True)
class AutoFraming:
    adjusting: bool = False
