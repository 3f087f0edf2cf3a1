"""The interactive window."""

# This imports imgui-bundle before the window imports glfw. In the other order, imgui-bundle would be linked to the
# GLFW library that is already loaded, and the one for Wayland lacks functions that it needs.
import bhtrace.overlays.gui  # noqa: F401
