// Reads the prefix sums that gpu/lists.py makes of the first two channels of an array. The first channel counts the
// entries that each item gives to a long list.
//
// The array is cut into groups, and an item's fine sum is that of the items before it in its group. For a group's first
// item that would be zero, so it holds the group's total instead. The coarse sums are made from those totals in the same
// way, as one group, so their first has the sum of everything.
#include "common/array.glsl"

uniform sampler2D fine_sums;
uniform sampler2D coarse_sums;
uniform ivec2 sum_lengths;  // of a group, and of the coarse sums. Both are powers of two.

// A binary search in the group that starts at `first`, for the last item whose sum is at most `entry`. That sum is
// then taken off `entry`.
int search_group(sampler2D sums, int first, int group_length, inout float entry) {
    int found = first, stride = group_length >> 1;
    float before = 0.0;
    do {
        float sum = array_item(sums, found + stride).x;
        if (sum <= entry) {
            found += stride;
            before = sum;
        }
        stride >>= 1;
    } while (stride > 0);
    entry -= before;
    return found;
}

Source source_of(int entry) {
    float rest = float(entry);
    int group = search_group(coarse_sums, 0, sum_lengths.y, rest);
    int item = search_group(fine_sums, group * sum_lengths.x, sum_lengths.x, rest);
    return Source(item, int(rest));
}
