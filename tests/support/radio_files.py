"""Writers of radio astronomers' files for the tests, which share no code with the readers."""

import numpy as np


def write_visibilities(path, u, v, amplitude, source="M87"):
    """A table in the Event Horizon Telescope's CSV form, with errors of 0.01 Jy. Baselines are in wavelengths."""
    lines = [
        f"#SRC:{source},DATE(MJD):57854,FREQ:227.0707GHz",
        "#time(UTC),T1,T2,U(lambda),V(lambda),Iamp(Jy),Iphase(d),Isigma(Jy)",
    ]
    for row, (east, north, janskys) in enumerate(np.broadcast(u, v, amplitude)):
        lines.append(f"{row / 360:011.8f},AA,PV,{east:.4f},{north:.4f},{janskys:.8f},45.0000,0.01000000")
    path.write_text("\n".join(lines) + "\n", encoding="utf-8")
    return path


def write_fits(path, pixels, pixel_size, **cards):
    """An image as eht-imaging writes it. `pixels` has its top row first, and `pixel_size` is in microarcseconds.

    `cards` add to the header or replace its cards, and None removes one.
    """
    from astropy.io import fits

    step = pixel_size / 3.6e9
    usual = {"OBJECT": "M87", "CTYPE1": "RA---SIN", "CTYPE2": "DEC--SIN", "CDELT1": -step, "CDELT2": step}
    cards = usual | {"BUNIT": "JY/PIXEL"} | cards
    image = fits.PrimaryHDU(np.flip(pixels, axis=-2))
    image.header.update({key: value for key, value in cards.items() if value is not None})
    image.writeto(path, overwrite=True)
    return path
