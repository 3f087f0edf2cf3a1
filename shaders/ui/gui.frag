// Dear ImGui's glyphs and shapes, in display colors with straight alpha.

uniform sampler2D atlas;

in vec2 uv;
in vec4 vertex_color;
out vec4 color;

void main() {
    color = vertex_color * texture(atlas, uv);
}
