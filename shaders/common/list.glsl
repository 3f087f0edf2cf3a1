// Making a short list from an array, in two passes: see `Tally` in gpu/lists.py. Each item gives some number of entries
// to each of four lists. The first pass totals those counts in groups of items. In the second, each entry walks along
// the totals to its group, and then along that group to its item.
//
// A list starts with a header of four items. Each has the list's length, then the first source that found no room, and
// then the first entry that is new. The second item gives the source for a smaller room.
#include "common/array.glsl"

uniform sampler2D tally;  // A row has the number of items and the length of a group, and then each group's totals.
uniform int tally_row;
uniform vec4 list;        // 1 in the channel of the counts that this list is made from, and 0 in the others

const float NO_CUTOFF = 1e9;

vec4 tallied(int column) { return texelFetch(tally, ivec2(column, tally_row), 0); }

// The number of the group that holds an entry, from 0, and what is left of `entry` within that group. For an entry beyond
// the list's end, it gives the number of groups.
int group_of(inout float entry) {
    ivec2 shape = ivec2(tallied(0).xy);
    int group = 0;
    bool beyond;
    do {
        float total = dot(list, tallied(group + 1));
        beyond = total <= entry && group * shape.y < shape.x;
        entry -= beyond ? total : 0.0;
        group += int(beyond);
    } while (beyond);
    return group;
}
