// A point for each pixel of a square target, placed by its number alone. See checks/driver.py.
uniform int side;  // the target's, in pixels

void main() {
    gl_PointSize = 1.0;
    gl_Position = vec4((2.0 * vec2(gl_VertexID % side, gl_VertexID / side) + 1.0) / float(side) - 1.0, 0.0, 1.0);
}
