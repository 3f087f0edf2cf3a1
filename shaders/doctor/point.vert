// One point sprite. See checks/driver.py.
uniform vec2 center;  // in clip space
uniform float side;   // in pixels

void main() {
    gl_PointSize = side;
    gl_Position = vec4(center, 0.0, 1.0);
}
