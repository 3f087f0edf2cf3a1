"""Write textures/cie1931.csv. Needs `pip install colour-science`."""

import colour
import numpy as np

from bhtrace.storage import TEXTURES


def main() -> None:
    curves = colour.MSDS_CMFS["CIE 1931 2 Degree Standard Observer"]
    table = np.column_stack([curves.wavelengths, curves.values])[::5]
    np.savetxt(TEXTURES / "cie1931.csv", table, "%g", ",", header="nanometers,x,y,z")


if __name__ == "__main__":
    main()
