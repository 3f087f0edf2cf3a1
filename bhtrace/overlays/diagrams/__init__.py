"""The diagrams of paths, in the inset and in the laboratory."""
