"""The laboratory's experiments: what each measures, and the tables of what has been recorded. No OpenGL is needed."""
