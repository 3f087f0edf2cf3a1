// Writes the number of work groups that a range of blocks needs, for an indirect dispatch of trace/trace.comp.
#include "common/item_range.glsl"
#include "trace/work_groups.glsl"

layout(local_size_x = 1) in;
layout(std430, binding = 7) writeonly buffer Dispatch {
    uvec3 work_groups;
};

uniform int side;

void main() {
    const int LONGEST = 65535;  // OpenGL promises no more work groups along one axis.
    ivec2 range = item_range();
    int groups = (side * side * (range.y - range.x) + GROUP_SIZE - 1) / GROUP_SIZE, rows = groups / LONGEST + 1;
    work_groups = uvec3((groups + rows - 1) / rows, rows, 1);
}
