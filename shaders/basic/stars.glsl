// The stars of the basic picture. The sky is cut into cells, and each holds one star: see assets/stars/cell_table.py.
// A pixel looks at the four nearest cells, and finds how many pixels away the image of each one's star is.
#include "shade/blackbody.glsl"
#include "trace/patch.glsl"
#include "trace/view.glsl"

uniform sampler2D star_cells;  // the star's place in its cell, and log2 of its flux and of its temperature
uniform ivec2 star_level;      // the cells along a side of a cube's face, and the cube's first row in the table
uniform mat3 to_stars;         // from traced directions to the catalog's
uniform vec2 star_spot;        // the sum of a spot's pixel values for a flux of 1, and its standard deviation in pixels

vec3 star_light(Beam beam, float log_shift) {
    // The axes are taken in turn until the last is the one that the direction is nearest to.
    vec3 size = abs(to_stars * beam.sky.xyz);
    int axis = size.z >= max(size.x, size.y) ? 2 : size.y >= size.x ? 1 : 0;
    mat3 rows = transpose(to_stars), to_face = transpose(mat3(rows[(axis + 1) % 3], rows[(axis + 2) % 3], rows[axis]));
    vec3 n = to_face * beam.sky.xyz, dx = to_face * beam.dx, dy = to_face * beam.dy;
    float scale = 0.5 * float(star_level.x) / n.z;
    vec2 place = scale * n.xy + 0.5 * float(star_level.x) + 1.0;  // A face has a border of one cell.
    mat2 slopes = scale * mat2(dx.xy - n.xy * dx.z / n.z, dy.xy - n.xy * dy.z / n.z);  // from pixels to cells
    float area = determinant(slopes);
    mat2 to_spot = mat2(slopes[1].y, -slopes[0].y, -slopes[1].x, slopes[0].x) * (area / (area * area + 1e-24) / star_spot.y);

    int first_row = star_level.y + (2 * axis + int(n.z < 0.0)) * (star_level.x + 2);
    vec2 sum = vec2(1e-30, 0.0);  // of the flux, and of that times log2 of the temperature
    for (int k = 0; k < 4; k++) {
        ivec2 cell = ivec2(place - 0.5) + ivec2(k & 1, k >> 1);
        vec4 star = texelFetch(star_cells, cell + ivec2(0, first_row), 0);
        vec2 gap = vec2(cell) + star.xy - place, offset = to_spot * gap;
        // A spot must fade within half a cell, since its star is not looked at from farther away.
        float fading = clamp(2.5 - 10.0 * dot(gap, gap), 0.0, 1.0);
        sum += fading * exp2(star.z - 0.72135 * dot(offset, offset)) * vec2(1.0, star.w);
    }
    // Near a critical curve the slopes are too rough to give a great magnification. Where cells are smaller than pixels,
    // stars would flicker, and are left out.
    float magnification = min(pixel_solid_angle(lens, gl_FragCoord.xy) / (abs(sky_area(beam)) + 1e-30), 30.0);
    float resolved = clamp(2.0 - 2.5 * length(vec4(slopes)), 0.0, 1.0), log_kelvin = max(sum.y / sum.x, 10.0);
    float peak = star_spot.x * magnification * resolved / (TAU * star_spot.y * star_spot.y);
    return peak * sum.x * exp2(-planck_at(log_kelvin).a) * blackbody(log_kelvin, log_shift);
}
