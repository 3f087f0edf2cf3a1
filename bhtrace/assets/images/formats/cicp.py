"""Colors that a file declares by the code points of ITU-T H.273, as AVIF, HEIC and PNG do for HDR and Display P3."""

from typing import NamedTuple

import numpy as np

_D65, _C = (0.3127, 0.3290), (0.310, 0.316)
_P3 = 0.680, 0.320, 0.265, 0.690, 0.150, 0.060
_SMPTE = 0.630, 0.340, 0.310, 0.595, 0.155, 0.070
_PRIMARIES = {  # x and y of red, green, blue and white. Any other code is taken as sRGB's.
    4: (0.67, 0.33, 0.21, 0.71, 0.14, 0.08, *_C),
    5: (0.64, 0.33, 0.29, 0.60, 0.15, 0.06, *_D65),
    6: (*_SMPTE, *_D65),
    7: (*_SMPTE, *_D65),
    8: (0.681, 0.319, 0.243, 0.692, 0.145, 0.049, *_C),
    9: (0.708, 0.292, 0.170, 0.797, 0.131, 0.046, *_D65),
    11: (*_P3, 0.314, 0.351),
    12: (*_P3, *_D65),
    22: (0.630, 0.340, 0.295, 0.605, 0.155, 0.077, *_D65),
}
_GAMMAS = {4: 2.2, 5: 2.8, 8: 1.0, 17: 2.6}
_PQ, _HLG = 16, 18  # Any other transfer function is taken as sRGB's, as browsers take video's.
_PQ_WHITE, _HLG_WHITE = 203, 0.75  # nits, and a share of the signal: the reference white of ITU-R BT.2408


class Cicp(NamedTuple):
    primaries: int
    transfer: int
    full_range: bool = True  # of the red, green and blue that the decoder gives

    @property
    def chromaticities(self) -> tuple[float, ...] | None:
        return _PRIMARIES.get(self.primaries)

    @property
    def hdr(self) -> bool:
        return self.transfer in (_PQ, _HLG)

    @property
    def srgb(self) -> bool:
        return self.full_range and not (self.chromaticities or self.hdr or self.transfer in _GAMMAS)

    def light(self, signal: np.ndarray) -> np.ndarray | None:
        """With white as 1, or None where the transfer function is sRGB's."""
        if self.transfer == _PQ:  # SMPTE ST 2084
            root = np.minimum(signal, 1) ** (32 / 2523)
            return (np.maximum(128 * root - 107, 0) / (2413 - 2392 * root)) ** (8192 / 1305) * 10_000 / _PQ_WHITE
        if self.transfer == _HLG:
            return _hlg(signal) / _hlg(np.array(_HLG_WHITE))
        return signal ** _GAMMAS[self.transfer] if self.transfer in _GAMMAS else None


def _hlg(signal: np.ndarray) -> np.ndarray:
    """The light of the scene itself, by ITU-R BT.2100, without the contrast that a display would add."""
    return np.where(signal <= 0.5, signal**2 / 3, (np.exp((signal - 0.55991073) / 0.17883277) + 0.28466892) / 12)
