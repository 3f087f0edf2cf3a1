// The tracer as a fragment shader, for OpenGL 4.1 and WebGL2. common/items.vert covers the blocks to be traced.
#include "trace/trace.glsl"

uniform int layer;  // With LOOKS there is one output, and it gets this layer of the transfer texture.

layout(location = 0) out vec4 sky;
#if (defined(DISK) || defined(BODY)) && !defined(LOOKS)
layout(location = 1) out vec4 first;
layout(location = 2) out vec4 second;
layout(location = 3) out vec4 third;
#endif

void main() {
    ivec2 block = ivec2(gl_FragCoord.xy / float(side));
    Transfer found = trace_block(block.x + (block.y << column_bits), ivec2(gl_FragCoord.xy) - side * block);
    sky = found.sky;
#if defined(LOOKS)
    if (layer > 0) sky = layer == 1 ? found.first : layer == 2 ? found.second : found.third;
#elif defined(DISK) || (defined(BODY) && !defined(OFFSETS_ONLY))
    first = found.first;
    second = found.second;
    third = found.third;
#elif defined(BODY)
    first = second = third = vec4(0.0);  // WebGL2 refuses a draw that leaves one of its layers unwritten.
#endif
}
