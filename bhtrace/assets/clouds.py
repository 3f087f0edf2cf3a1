"""The seeded, three-dimensional pattern of a thick disk's gas."""

import numpy as np

from bhtrace.assets.filaments import _standard

SIDE = 128


def clouds(seed: int) -> np.ndarray:
    """A block that repeats all three ways: uint8 (SIDE, SIDE, SIDE, 2), with billows and then wisps."""
    rng = np.random.default_rng(seed)
    full, half = np.fft.fftfreq(SIDE).astype("f4") ** 2, np.fft.rfftfreq(SIDE).astype("f4") ** 2

    def noise(wavelength: float, stretch: float) -> np.ndarray:
        """An octave of Gaussian noise, drawn out in azimuth, which is the last axis."""
        x = np.minimum((full[:, None, None] + full[:, None] + stretch**2 * half) * wavelength**2, 40)
        phases = rng.standard_normal((*x.shape, 2), "f4").view("c8")[..., 0]
        return _standard(np.fft.irfftn(phases * (x * np.exp(-x))))

    large, medium, small, veins = map(noise, (48, 24, 11, 34), (0.8, 1.0, 2.2, 1.3))
    billows = 0.8 * large + np.hypot(medium, 0.2) + 0.55 * np.hypot(small, 0.2)  # round tops, creased between
    wisps = _standard(np.exp(0.4 * large) / (1 + 4 * (veins + 0.25 * small) ** 2)) + 0.35 * small
    channels = np.stack([_standard(billows), _standard(wisps)], axis=-1)
    return np.clip(np.rint(127.5 + 255 / 8 * channels), 0, 255).astype(np.uint8)
