// The tracer as a compute shader.
#include "trace.glsl"

layout(local_size_x = 8, local_size_y = 8) in;
layout(rgba32f, binding = 0) writeonly uniform image2D sky;

void main() {
    ivec2 texel = ivec2(gl_GlobalInvocationID.xy);
    Transfer found = trace_texel(texel);
    imageStore(sky, texel, found.sky);
}
