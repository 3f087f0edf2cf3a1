"""Decides when the page writes the view into its address, and what it writes."""

import math
import time
from dataclasses import replace
from typing import Any

from bhtrace.viewer.state.state import State
from bhtrace.web.navigation import Navigator

DELAY = 0.5  # seconds without input, after which the address is brought up to date


class AddressBar:
    """One is made whenever an address has been opened, which has led to the state `opened`."""

    def __init__(self, navigator: Navigator, opened: State) -> None:
        self._navigator, self._opened = navigator, opened
        self._has_acted = False
        self._place: object = None  # what the address was last made for
        self._due = math.inf

    def is_due(self, state: State, acted: bool, loading: bool) -> bool:
        """Once the user has acted and the camera has settled. A view that moves by itself leaves the address alone."""
        self._has_acted |= acted
        now, place = time.perf_counter(), (id(state.home), state.teaching and state.teaching.index, state.quality)
        if acted or state.glide or state.held or place != self._place or loading:
            self._place, self._due = place, now + DELAY
        if now < self._due:
            return False
        self._due = math.inf
        return True

    def entry(self, state: State, exact: bool = False) -> dict[str, Any] | None:
        """What goes into the browser's history, or None to leave a mistyped address there to be corrected.

        Until the user does something, only an `exact` one tells how far the camera has circled by itself.
        """
        if not (exact or self._has_acted):
            if self._navigator.has_refused:
                return None
            if state.home is self._opened.home:
                state = replace(state, scene=self._opened.scene)
        return {"address": str(self._navigator.address(state)), "memo": self._navigator.memo(state)}
