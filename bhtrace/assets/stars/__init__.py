"""Star catalogs, and the index and glow that the GPU draws them from."""
