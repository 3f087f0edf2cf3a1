"""The published figures that tools/make_papers.py reproduces. Each module has `figures(renderer) -> list[Figure]`."""
