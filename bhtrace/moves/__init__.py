"""Camera moves for the viewer, lessons and movies alike: free flights, their pace and their framing."""
