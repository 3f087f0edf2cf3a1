"""The text and controls over the picture."""
