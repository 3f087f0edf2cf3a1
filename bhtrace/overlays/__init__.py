"""Diagrams, labels and captions over a picture, for the viewer and for export alike."""
