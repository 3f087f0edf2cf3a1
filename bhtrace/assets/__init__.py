"""Readers for the files that pictures are made from. No OpenGL."""
