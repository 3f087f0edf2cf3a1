"""The seeded, three-dimensional pattern of a thick disk's gas."""

import numpy as np

SIDE = 128  # of the pattern, in the unit of its wavelengths
# The texels along z, radius and azimuth. There are about ten to the shortest wavelength, which is the fewest that look
# smooth from inside the gas. A small texture is faster, because more of it stays in the cache.
SHAPE = 100, 100, 56


def clouds(seed: int) -> np.ndarray:
    """A block that repeats all three ways: float16 (*SHAPE, 2). Billows and veins, of deviation 1."""
    rng = np.random.default_rng(seed)
    cycles = np.ix_(*(np.fft.ifftshift(np.arange(n) - n // 2) for n in SHAPE[:2]), np.arange(SHAPE[2] // 2 + 1))
    z, radius, azimuth = ((count / SIDE).astype("f4") ** 2 for count in cycles)
    # This shift makes a seed's pattern the same for any SHAPE, although the texels' centers differ.
    shift = np.exp(1j * np.pi * sum(count * (1 / n - 1 / SIDE) for count, n in zip(cycles, SHAPE, strict=True)))

    def noise(wavelength: float, stretch: float) -> np.ndarray:
        """An octave of Gaussian noise, drawn out in azimuth, which is the last axis."""
        x = np.minimum((z + radius + stretch**2 * azimuth) * wavelength**2, 6)
        phases = rng.standard_normal((SIDE, SIDE, SIDE // 2 + 1, 2), "f4").view("c8")[..., 0][cycles] * shift
        field = np.fft.irfftn(phases * (x * np.exp(-x * x)))  # ends sharply: finer ripples would alias along a ray
        return field / field.std()

    billows = noise(44, 0.8) + 0.8 * noise(24, 0.9) + 0.5 * noise(14, 1.5)
    veins = noise(26, 1.4) + 0.5 * noise(13, 1.6)
    return np.stack([billows / billows.std(), veins / veins.std()], axis=-1).astype("f2", order="C")
