// The yardstick for a frame: no black hole, one trilinear cube-map lookup a pixel.
in vec2 p;
out vec4 color;
uniform samplerCube sky;
uniform float aspect;  // height over width

void main() {
    color = texture(sky, vec3(p.x, p.y * aspect, 1));
}
