// For a fragment shader that common/list.vert runs. It must define `counts_of`, as common/tally.frag gets it.
#include "common/list.glsl"
#include "common/this_item.glsl"

uniform ivec2 list_rooms;
flat in int first_new_entry;

vec4 counts_of(int item);

bool in_header() { return item_here() < LIST_HEADER; }

// Where this texel's entry came from. In the header, that is the first entry for which there is no room.
Source listed_source() {
    float entry = float(in_header() ? list_rooms[min(item_here(), 1)] : this_item() - LIST_HEADER);
    ivec2 shape = ivec2(tallied(0).xy);
    int item = group_of(entry) * shape.y;
    bool beyond;
    do {
        float count = dot(list, counts_of(item));
        beyond = count <= entry && item < shape.x;
        entry -= beyond ? count : 0.0;
        item += int(beyond);
    } while (beyond);
    return Source(item < shape.x ? item : int(NO_CUTOFF), int(entry));
}

vec4 list_header(Source source) { return vec4(item_count - LIST_HEADER, source.item, first_new_entry, 0.0); }
