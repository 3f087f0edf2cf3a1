// Reads the pyramid of prefix sums that gpu/arrays.py builds over an array of counts.
//
// Each level is cut into groups, and an item holds the sum of those before it in its group. For a group's first item
// that would be zero, so it holds the group's total instead, which is what the level above sums. The top level is a
// single group. A short array has no middle level.
#include "common/array.glsl"

const int SUM_GROUP = 16;

uniform sampler2D fine_sums;
uniform sampler2D middle_sums;
uniform sampler2D top_sums;
uniform ivec2 sum_lengths;  // of a group in the middle level (1 if there is none), and of the top level

// The sum of the counts of all the items before this one.
vec4 sum_before(int item) {
    int middle = item >> 4, top = sum_lengths.x > 1 ? item >> 8 : middle;
    vec4 sum = (item & (SUM_GROUP - 1)) > 0 ? array_item(fine_sums, item) : vec4(0.0);
    sum += (middle & (sum_lengths.x - 1)) > 0 ? array_item(middle_sums, middle) : vec4(0.0);
    return sum + (top > 0 ? array_item(top_sums, top) : vec4(0.0));
}

// A binary search in the group that starts at `first`, for the last item whose sum is at most `entry`. That sum is
// then taken off `entry`.
int search_group(sampler2D sums, int first, int group_length, vec4 channel, inout float entry) {
    int found = first, stride = group_length >> 1;
    float before = 0.0;
    do {
        float sum = dot(channel, array_item(sums, found + stride));
        if (sum <= entry && stride > 0) {
            found += stride;
            before = sum;
        }
        stride >>= 1;
    } while (stride > 0);
    entry -= before;
    return found;
}

struct Source {
    int item;   // the item of the array that gave an entry to the list
    int place;  // which of that item's entries it is
};

// The source of an entry in the list that one channel of the counts describes. `channel` is 1 there and 0 elsewhere.
Source source_of(int entry, vec4 channel) {
    float rest = float(entry);
    int item = search_group(top_sums, 0, sum_lengths.y, channel, rest);
    item = search_group(middle_sums, item * sum_lengths.x, sum_lengths.x, channel, rest);
    item = search_group(fine_sums, item * SUM_GROUP, SUM_GROUP, channel, rest);
    return Source(item, int(rest));
}
