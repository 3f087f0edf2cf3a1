"""All that the viewer remembers, and the functions from one state to the next. None needs a window."""
