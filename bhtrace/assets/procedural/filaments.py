"""The seeded pattern of a glowing disk's gas."""

from collections.abc import Generator

import numpy as np

SIDE = 1024  # texels along each side of the pattern
_SLANT = 0.22  # rows per column: the gas further out lags behind, so filaments trail


def filaments(seed: int) -> Generator[None, None, np.ndarray]:
    """A tile that repeats both ways, with azimuth along its rows: float16 (SIDE, SIDE, 2).

    The first channel has filaments of all sizes, and the second only the finest three octaves. Both have a mean of
    0 and a deviation of an eighth. Bytes would not do, because drivers round their mipmaps and filters differently.
    It yields between octaves, and returns the tile.
    """
    rng = np.random.default_rng(seed)
    down, across = np.fft.fftfreq(SIDE).astype("f4")[:, None], np.fft.rfftfreq(SIDE).astype("f4")
    frequency = np.hypot(down, 1.3 * (across - _SLANT * down)) + 1e-9

    def noise(wavelength: float) -> np.ndarray:
        """An octave of Gaussian noise."""
        x = (frequency * wavelength) ** 2
        phases = rng.standard_normal((*frequency.shape, 2), "f4").view("c8")[..., 0]
        return _standard(np.fft.irfft2(phases * (x * np.exp(-np.minimum(x, 40)))))

    def strands(wavelength: float) -> np.ndarray:
        """Thin ridges along the lines where noise is zero, which come and go."""
        return _standard(np.exp(0.55 * noise(2.5 * wavelength)) / (1 + 5 * noise(wavelength) ** 2))

    fine = whole = np.zeros((SIDE, SIDE), "f4")
    for weight, octave, wavelength in (0.8, strands, 24), (0.5, noise, 10), (0.4, noise, 5):
        fine = fine + weight * octave(wavelength)
        yield
    for weight, octave, wavelength in (0.8, noise, 150), (0.8, strands, 110), (0.75, strands, 52):
        whole = whole + weight * octave(wavelength)
        yield
    whole += 0.85 * fine
    channels = np.stack([_standard(_softened(whole)), _standard(_softened(fine))], axis=-1)
    return (channels / 8).astype("f2")


def _softened(field: np.ndarray) -> np.ndarray:
    return np.arcsinh(_standard(field) / 1.5)


def _standard(field: np.ndarray) -> np.ndarray:
    return (field - field.mean()) / field.std()
