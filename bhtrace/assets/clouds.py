"""The seeded, three-dimensional pattern of a thick disk's gas."""

import numpy as np

SIDE = 128


def clouds(seed: int) -> np.ndarray:
    """A block that repeats all three ways: float16 (SIDE, SIDE, SIDE, 2). Billows and veins, of deviation 1."""
    rng = np.random.default_rng(seed)
    full, half = np.fft.fftfreq(SIDE).astype("f4") ** 2, np.fft.rfftfreq(SIDE).astype("f4") ** 2

    def noise(wavelength: float, stretch: float) -> np.ndarray:
        """An octave of Gaussian noise, drawn out in azimuth, which is the last axis."""
        x = np.minimum((full[:, None, None] + full[:, None] + stretch**2 * half) * wavelength**2, 6)
        phases = rng.standard_normal((*x.shape, 2), "f4").view("c8")[..., 0]
        field = np.fft.irfftn(phases * (x * np.exp(-x * x)))  # ends sharply: finer ripples would alias along a ray
        return field / field.std()

    billows = noise(44, 0.8) + 0.8 * noise(24, 0.9) + 0.5 * noise(14, 1.5)
    veins = noise(26, 1.4) + 0.5 * noise(13, 1.6)
    return np.stack([billows / billows.std(), veins / veins.std()], axis=-1).astype("f2")
