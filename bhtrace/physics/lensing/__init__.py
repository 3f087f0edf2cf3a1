"""What is where in the picture: critical curves, stars' images and named features."""
