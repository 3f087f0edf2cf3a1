"""The OpenGL context, shader loading, one module a pass, and the Renderer."""
