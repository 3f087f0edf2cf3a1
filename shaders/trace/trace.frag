// The tracer as a fragment shader, for OpenGL 4.1 and WebGL2. common/items.vert covers the blocks to be traced.
#include "trace/trace.glsl"

out vec4 texel;

void main() {
    vec2 here = gl_FragCoord.xy - vec2(0, block_layout.z);
    ivec2 block = ivec2(here / float(block_layout.x));
    texel = trace_block(block.x + (block.y << block_layout.y), ivec2(here) - block_layout.x * block);
}
