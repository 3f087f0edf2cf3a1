// The tracer as a fragment shader, for OpenGL 4.1.
#include "trace/trace.glsl"

layout(location = 0) out vec4 sky;
#ifdef DISK
layout(location = 1) out vec4 first;
layout(location = 2) out vec4 second;
layout(location = 3) out vec4 third;
#endif

void main() {
    Transfer found = trace_texel(ivec2(gl_FragCoord.xy));
    sky = found.sky;
#ifdef DISK
    first = found.first;
    second = found.second;
    third = found.third;
#endif
}
