"""Dear ImGui, its fonts, and the shapes that all overlays are drawn with."""
