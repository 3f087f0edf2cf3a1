// One triangle that covers the viewport. The yardstick has its own, so that no change to the renderer moves it.
out vec2 p;

void main() {
    p = vec2(gl_VertexID & 1, gl_VertexID >> 1) * 4.0 - 1.0;
    gl_Position = vec4(p, 0, 1);
}
