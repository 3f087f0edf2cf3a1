"""The colors that stand for the brightness of radio light. Each map grows steadily lighter from black."""

from functools import cache

import numpy as np

from bhtrace.scene.schema import Telescope

# These are sRGB, and evenly spaced. The first is in the manner of the Event Horizon Telescope's pictures.
_STOPS = {
    "heat": "000000 240200 620900 a62200 dd5600 fa9214 ffc856 ffedaa fffdf4",
    "ice": "000000 0a1440 132f7c 1a54b0 2880d2 4faae6 8bcff2 c8ebfa f8feff",
    "gray": "000000 404040 808080 c0c0c0 ffffff",
}


def map_colors(telescope: Telescope, shares: np.ndarray) -> np.ndarray:
    """The sRGB colors (..., 3), from 0 to 1, of intensities that are given as shares of the top of the map."""
    table = _table(telescope.colors)
    places = np.clip(shares, 0, 1) ** (1 / telescope.stretch) * (len(table) - 1)
    return np.stack([np.interp(places, np.arange(len(table)), channel) for channel in table.T], axis=-1)


@cache
def _table(name: str) -> np.ndarray:
    """Chaikin's method cuts the corners at the stops, which the eye would see as contours."""
    table = np.array([list(bytes.fromhex(stop)) for stop in _STOPS[name].split()]) / 255
    fine = np.linspace(0, 1, len(table))
    table = np.column_stack([fine, table])
    for _ in range(3):
        cut = np.stack([0.75 * table[:-1] + 0.25 * table[1:], 0.25 * table[:-1] + 0.75 * table[1:]], axis=1)
        table = np.vstack([table[:1], cut.reshape(-1, 4), table[-1:]])
    return np.column_stack([np.interp(np.linspace(0, 1, 129), table[:, 0], channel) for channel in table.T[1:]])
