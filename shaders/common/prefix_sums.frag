// Makes the fine sums that common/prefix_sums.glsl reads, or the coarse ones.
#include "common/this_item.glsl"

uniform sampler2D counts;  // the array itself, or its fine sums
uniform ivec2 summing;     // the length of a group here, and how many of the array's items one item here stands for

out vec4 sum;

void main() {
    int item = item_here(), used = (item_count + summing.y - 1) / summing.y, first = item & -summing.x;
    int end = item >= used ? 0 : item == first ? min(first + summing.x, used) : item;
    sum = vec4(item >= max(used, 1) ? 1e30 : 0.0);  // No search goes beyond the array's end.
    for (int k = first; k < end; k++) sum.xy += array_item(counts, k * summing.y).xy;
}
