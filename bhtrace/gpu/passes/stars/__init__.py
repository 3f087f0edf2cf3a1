"""Stars as point sources: mesh -> index -> images -> spots. See docs/stars.md."""
