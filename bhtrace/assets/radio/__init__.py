"""Radio astronomers' files: tables of measured visibilities, and FITS images."""
