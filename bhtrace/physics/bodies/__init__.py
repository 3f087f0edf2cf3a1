"""Things that move freely: their worldlines, and how the camera sees them."""
