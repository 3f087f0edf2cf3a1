"""From light to a picture: bloom, tone mapping, averaging of samples, and tiles."""
