"""Radio light: the ring and the flow, the telescope's beam, the color map and the strokes of polarization."""
