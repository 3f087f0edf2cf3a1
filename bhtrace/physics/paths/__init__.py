"""Whole paths of light and of bodies in float64, for diagrams."""
