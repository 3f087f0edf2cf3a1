// Black outside a fisheye's circle, to be blended over the picture.
uniform vec3 circle;  // its center and radius, in pixels
uniform bool partly;  // whether to darken the pixels that the circle crosses
out vec4 color;

void main() {
    float outside = clamp(distance(gl_FragCoord.xy, circle.xy) - circle.z + 0.5, 0.0, 1.0);
    color = vec4(0.0, 0.0, 0.0, partly ? outside : floor(outside));
}
