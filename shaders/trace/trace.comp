// The tracer as a compute shader.
#include "trace/trace.glsl"

layout(local_size_x = 8, local_size_y = 8) in;
layout(rgba32f, binding = 0) writeonly uniform image2D sky;
#ifdef DISK
layout(rgba32f, binding = 1) writeonly uniform image2D first;
layout(rgba32f, binding = 2) writeonly uniform image2D second;
layout(rgba32f, binding = 3) writeonly uniform image2D third;
#endif

void main() {
    ivec2 texel = ivec2(gl_GlobalInvocationID.xy);
    Transfer found = trace_texel(texel);
    imageStore(sky, texel, found.sky);
#ifdef DISK
    imageStore(first, texel, found.first);
    imageStore(second, texel, found.second);
    imageStore(third, texel, found.third);
#endif
}
