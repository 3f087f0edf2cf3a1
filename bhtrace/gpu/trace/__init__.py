"""From the camera to the transfer texture: the view's uniforms, the tracer and the adaptive grid."""
