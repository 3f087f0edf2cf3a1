"""Diagrams, labels and captions over a picture, for the viewer and for export alike."""

from bhtrace.overlays.glfw_library import prefer_wayland_library

prefer_wayland_library()
