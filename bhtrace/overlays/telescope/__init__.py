"""What a radio astronomer puts beside a picture: its scale and legend, the visibility plot, and a real image."""
