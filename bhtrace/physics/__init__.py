"""Kerr formulas, observers and the float64 reference tracer. G = c = M = 1. No OpenGL."""
