"""Stars as point sources: cells -> index -> images -> spots. See docs/stars.md."""
