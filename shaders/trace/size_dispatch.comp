// Writes the number of work groups that a range of blocks needs, for an indirect dispatch of trace/trace.comp.
#include "common/item_range.glsl"
#include "trace/work_groups.glsl"

layout(local_size_x = 1) in;
layout(std430, binding = 7) writeonly buffer Dispatch {
    uvec4 work_groups[];
};

uniform ivec4 block_layout;  // see trace/cells.glsl
uniform int slot;

void main() {
    const int LONGEST = 65535;  // OpenGL promises no more work groups along one axis.
    ivec2 range = item_range();
    int groups = (block_layout.x * block_layout.x * (range.y - range.x) + GROUP_SIZE - 1) / GROUP_SIZE, rows = groups / LONGEST + 1;
    work_groups[slot] = uvec4((groups + rows - 1) / rows, rows, 1, 0);
}
