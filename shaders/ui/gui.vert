// Dear ImGui's triangles, given in pixels from the window's top left corner.

uniform vec2 screen_size;

in vec2 position;
in vec2 atlas_position;
in vec4 tint;
out vec2 uv;
out vec4 vertex_color;

void main() {
    uv = atlas_position;
    vertex_color = tint;
    gl_Position = vec4((2.0 * position / screen_size - 1.0) * vec2(1.0, -1.0), 0.0, 1.0);
}
