// The tracer as a compute shader. trace/size_dispatch.comp decides how many work groups run.
#include "common/item_range.glsl"
#include "trace/trace.glsl"
#include "trace/work_groups.glsl"

layout(local_size_x = GROUP_SIZE) in;
layout(rgba32f, binding = 0) writeonly uniform image2D texels;

void main() {
    ivec2 range = item_range();
    int group = int(gl_WorkGroupID.x + gl_NumWorkGroups.x * gl_WorkGroupID.y), side = block_layout.x, rays = side * side;
    // Invocations beyond the last ray repeat it.
    int ray = min(GROUP_SIZE * group + int(gl_LocalInvocationID.x), rays * (range.y - range.x) - 1);
    int block = ray / rays, in_block = ray - rays * block;
    // Rays that run together should be neighbors, which take about as many steps. So, where a block's side allows it,
    // they are taken down the columns of strips that are four rays tall.
    int tall_bits = (side & 3) == 0 ? 2 : 0, column = in_block >> tall_bits, strip = int((float(column) + 0.5) / float(side));
    ivec2 place = ivec2(column - side * strip, (strip << tall_bits) + in_block - (column << tall_bits));
    imageStore(texels, block_texel(range.x + block) + place, trace_block(range.x + block, place));
}
