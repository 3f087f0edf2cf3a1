// The first pass of common/list.glsl: the totals of an array's counts, in groups. A group is about as long as the row of
// groups is, which makes the walk along both as short as it can be.
#include "common/item_range.glsl"
#ifdef STARS
#include "shade/stars/spot_counts.glsl"
#else
#include "trace/cell_counts.glsl"
#endif

out vec4 totals;

void main() {
    int count = item_range().y, group = int(sqrt(float(count))) + 1, column = int(gl_FragCoord.x);
    totals = vec4(0.0);
    for (int item = max(column - 1, 0) * group; item < min(column * group, count); item++) totals += counts_of(item);
    if (column == 0) totals = vec4(count, group, 0.0, 0.0);
}
