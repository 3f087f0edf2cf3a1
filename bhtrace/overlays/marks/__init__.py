"""What is marked on the picture itself."""
