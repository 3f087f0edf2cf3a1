"""The seeded, three-dimensional pattern of a thick disk's gas."""

import numpy as np

SIDE = 128


def clouds(seed: int) -> np.ndarray:
    """A block that repeats all three ways: float16 (SIDE, SIDE, SIDE, 2). Billows and veins, of deviation 1."""
    rng = np.random.default_rng(seed)
    full, half = np.fft.fftfreq(SIDE).astype("f4") ** 2, np.fft.rfftfreq(SIDE).astype("f4") ** 2

    def noise(wavelength: float, stretch: float) -> np.ndarray:
        """An octave of Gaussian noise, drawn out in azimuth, which is the last axis."""
        x = np.minimum((full[:, None, None] + full[:, None] + stretch**2 * half) * wavelength**2, 40)
        phases = rng.standard_normal((*x.shape, 2), "f4").view("c8")[..., 0]
        field = np.fft.irfftn(phases * (x * np.exp(-x)))
        return field / field.std()

    billows = noise(52, 0.8) + 0.8 * noise(26, 0.9) + 0.6 * noise(14, 1.6)
    veins = noise(34, 1.3) + 0.55 * noise(15, 1.5)
    return np.stack([billows / billows.std(), veins / veins.std()], axis=-1).astype("f2")
