// Finds the image of one star in one cell, by Newton's method on the cell's patch. POLISH goes on with real rays,
// which pins the place and the magnification. DRIFT gives instead how far the image moves by a later moment.
#include "trace/view.glsl"
#include "trace/transfer.glsl"
#include "shade/stars/cells.glsl"

uniform sampler2D pairs;  // the star's direction times (its rank + 1), and the cell
uniform sampler2D facts;  // from survey.frag
uniform float overlap;
uniform Camera later_camera;
uniform Lens later_lens;
uniform mat3 later_turn;

out vec4 image;  // x and y in pixels, the magnification times the spot's share (0: no image), and 1 / shift

// A point source would be magnified without bound on a critical curve. Within about this many pixels it levels off.
const float SOURCE_SIZE = 0.35;

vec4 sky_at(vec2 pixel) { return trace(camera, disk, look_at(lens, pixel)).sky; }

// By central differences, from five rays.
Beam traced_beam(vec2 pixel, float reach) {
    Beam beam = Beam(vec4(0.0), vec3(0.0), vec3(0.0));
    float k = 0.0;
    do {
        vec2 side = vec2(float(k == 1.0) - float(k == 2.0), float(k == 3.0) - float(k == 4.0));
        vec4 sky = sky_at(pixel + reach * side);
        if (k == 0.0) beam.sky = sky;
        beam.dx += side.x * (sky.xyz - beam.sky.xyz) / (2.0 * reach);
        beam.dy += side.y * (sky.xyz - beam.sky.xyz) / (2.0 * reach);
    } while (++k < 5.0);
    return beam;
}

vec2 newton_step(Beam beam, vec3 star, float longest) {
    vec2 move = pixels_for(beam, star * dot(star, beam.sky.xyz) - beam.sky.xyz);
    return move * min(1.0, longest / (length(move) + 1e-20));
}

void main() {
    vec4 pair = texelFetch(pairs, ivec2(gl_FragCoord.xy), 0), fact = texelFetch(facts, cell_texel(int(pair.w)), 0);
    Cell cell = read_cell(int(pair.w));
    vec3 star = normalize(pair.xyz) * turn;
    vec2 place = fact.zw, move;
    Beam beam;
    int steps = 0;
    bool settled, gone;
    do {
        beam = beam_at(cell.rays, place, cell.spacing);
        move = newton_step(beam, star, 2.0 * cell.spacing);
        place += move / cell.spacing;
        // The noise of float32 shows at the narrowest fields of view.
        settled = length(move) < 0.01 * cell.spacing + 2e-7 * inversesqrt(stretch2(beam));
        gone = max(abs(place.x), abs(place.y)) > (cell.parity == 0.0 ? 1.6 : 3.0) + overlap / cell.spacing;
    } while (!settled && !gone && ++steps < 12);
    bool found = settled && max(abs(place.x), abs(place.y)) < 1.0 + overlap / cell.spacing
        && cell.parity * sky_area(beam) >= 0.0 && dot(star, beam.sky.xyz) > 0.8;
    beam = beam_at(cell.rays, place, cell.spacing);
    vec2 pixel = cell.middle + cell.spacing * place;
#ifdef POLISH
    steps = 0;
    do {
        Beam traced = traced_beam(pixel, cell.spacing / 8.0);
        if (dot(traced.sky.xyz, star) > 0.9 && sky_area(traced) * sky_area(beam) > 0.0) beam = traced;
        else break;
        pixel += newton_step(beam, star, 0.25 * cell.spacing);
    } while (++steps < 2);
#endif
#ifdef DRIFT
    vec4 later = trace(later_camera, disk, look_at(later_lens, pixel)).sky;
    image = vec4(dot(later.xyz, later.xyz) > 0.5 ? pixels_for(beam, star - later_turn * later.xyz * turn) : vec2(0.0), 0.0, 0.0);
#else
    float solid_angle = pixel_solid_angle(lens, pixel);
    vec2 inverse = vec2(sky_area(beam), SOURCE_SIZE * fact.y) / solid_angle;
    float magnification = inversesqrt(length(inverse * inverse) + 1e-12);
    image = found ? vec4(pixel, magnification * spot_share(beam, length(pair.xyz) - 1.0), abs(beam.sky.w)) : vec4(0.0);
#endif
}
