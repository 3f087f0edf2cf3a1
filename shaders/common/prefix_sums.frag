// Builds one level of the pyramid that common/prefix_sums.glsl reads. With TOP, that is its last level.
#include "common/prefix_sums.glsl"
#ifdef TOP
#include "common/item_range.glsl"
#else
flat in int item_count;
#endif

uniform sampler2D counts;  // the array itself, or the level below
uniform int span;          // how many of the array's items one item of this level stands for

out vec4 sum;

void main() {
    int item = array_index(ivec2(gl_FragCoord.xy)), stride = span > 1 ? SUM_GROUP : 1;
#ifdef TOP
    int used = (item_range().y + span - 1) / span, first = 0, end = item == 0 ? used : item < used ? item : 0;
#else
    int used = (item_count + span - 1) / span, first = item & -SUM_GROUP;
    int end = min(item == first ? first + SUM_GROUP : item, used);
#endif
    sum = vec4(0.0);
    for (int k = first; k < end; k++) sum += array_item(counts, k * stride);
#ifdef TOP
    if (item >= max(used, 1)) sum = vec4(1e30);  // so that no search goes beyond the array's end
#endif
}
