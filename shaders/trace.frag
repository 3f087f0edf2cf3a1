// The tracer as a fragment shader, for OpenGL 4.1.
#include "trace.glsl"

layout(location = 0) out vec4 sky;

void main() {
    Transfer found = trace_texel(ivec2(gl_FragCoord.xy));
    sky = found.sky;
}
