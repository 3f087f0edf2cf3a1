"""The device on desktop OpenGL. No other package imports moderngl."""
