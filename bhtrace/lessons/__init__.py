"""Scenes in sequence: lessons, and the way from one scene to the next. No OpenGL."""
