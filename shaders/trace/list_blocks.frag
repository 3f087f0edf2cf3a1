// Lists the blocks of rays that the cells have asked for.
#include "common/list_entry.glsl"
#include "trace/cell_counts.glsl"
#ifdef PHOTON_RING
#include "trace/edge.glsl"
#include "trace/ring_lines.glsl"
#endif

uniform float largest_block;  // A larger cell is cut into blocks of this size.

out vec4 block;

void main() {
    Source source = listed_source();
    Square cell = square_at(in_header() ? 0 : source.item);
    float size = min(cell.size, largest_block), across = cell.size / size, down = floor((float(source.place) + 0.5) / across);
    Square square = Square(cell.corner + size * vec2(float(source.place) - down * across, down), size, cell.classes);
#ifdef PHOTON_RING
    Edge edge = edge_near(square.corner + 0.5 * size, 0.0, EDGE_STEPS);
    block = pack_line(square, RingLine(edge.place, edge.outward, class_of(cell, PICTURE) == PER_PIXEL));
#else
    block = pack_square(square);
#endif
    if (in_header()) block = list_header(source);
}
