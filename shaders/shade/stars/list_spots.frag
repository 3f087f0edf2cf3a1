// Turns each image that was found into a spot to draw. With POLISH it takes the prominent images, and first pins their
// place and magnification with real rays. With TRAILS it finds how far each image moves by a later moment. With
// MEASURED it gives the image's numbers instead of its light.
#include "common/prefix_sums.glsl"
#include "common/this_item.glsl"
#include "post/tonemap.glsl"
#include "shade/blackbody.glsl"
#include "shade/stars/image.glsl"
#include "shade/stars/index.glsl"
#include "shade/stars/star_cell.glsl"
#include "trace/transfer.glsl"

layout(std140) uniform LaterView {
    Camera later_camera;
    Lens later_lens;
    Disk later_disk;
};
uniform mat3 later_turn;

uniform sampler2D solved_counts;  // the two results of solve.frag
uniform sampler2D solved_images;
uniform sampler2D survey_searches;
uniform float prominent_capacity;
uniform float sharing;     // the width of the strip in which neighboring cells share an image, in pixels
uniform float share;       // of the exposure, which may be drawn in several pieces
uniform vec3 spot_limits;  // the longest spike and half trail, and the spot's standard deviation, in pixels

layout(location = 0) out vec4 place;  // x and y, and the way to one end of the trail, in pixels
layout(location = 1) out vec4 light;  // the summed pixel values, and the spikes' length

// By central differences, from five rays.
Beam traced_beam(vec2 pixel, float reach) {
    Beam beam = Beam(vec4(0.0), vec3(0.0), vec3(0.0));
    float k = 0.0;
    do {
        vec2 side = vec2(float(k == 1.0) - float(k == 2.0), float(k == 3.0) - float(k == 4.0));
        vec4 found = trace(camera, disk, look_at(lens, pixel + reach * side)).sky;
        if (k == 0.0) beam.sky = found;
        beam.dx += side.x * (found.xyz - beam.sky.xyz) / (2.0 * reach);
        beam.dy += side.y * (found.xyz - beam.sky.xyz) / (2.0 * reach);
    } while (++k < 5.0);
    return beam;
}

void main() {
#ifdef POLISH
    int candidate = source_of(this_item(), PROMINENT_LIST).item;
#else
    int candidate = source_of(this_item(), IMAGE_LIST).item;
#endif
    vec4 counts = array_item(solved_counts, candidate), image = array_item(solved_images, candidate);
    vec4 listed = array_item(index_entries, int(counts.z)), search = array_item(survey_searches, int(counts.w));
    vec3 star = listed.xyz * turn;
    StarCell cell = star_cell(int(search.x));
    vec2 pixel = image.xy, trail = vec2(0.0);
    Beam beam = beam_at(cell.rays, (pixel - cell.middle) / cell.spacing, cell.spacing);
    float magnification = image.z, energy = image.w;
#ifdef POLISH
    int steps = 0;
    bool sees_star;
    do {
        Beam traced = traced_beam(pixel, cell.spacing / 8.0);
        sees_star = dot(traced.sky.xyz, star) > 0.9;
        if (sees_star && sky_area(traced) * sky_area(beam) > 0.0) beam = traced;
        else break;
        pixel += newton_step(beam, star, 0.25 * cell.spacing);
    } while (++steps < 2);
    magnification = spot_magnification(beam, pixel, search.z, listed.w);
    energy = energy_of(beam.sky);
#ifdef MEASURED
    // At the shadow's edge, a cell's rays can be whole turns apart and yet look like a smooth patch.
    if (!sees_star) magnification = 0.0;
#endif
#else
    if (counts.y > 0.0 && sum_before(candidate).y < prominent_capacity) magnification = 0.0;  // The other list has it.
#endif
#ifdef TRAILS
    vec3 later = trace(later_camera, later_disk, look_at(later_lens, pixel)).sky.xyz;
    if (dot(later, later) > 0.5) trail = pixels_for(beam, star - later_turn * later * turn);
#endif
    vec2 inside = clamp((cell.spacing - abs(pixel - cell.middle)) / sharing + 0.5, 0.0, 1.0);
    magnification *= inside.x * inside.y;
    float moved = length(trail);
    place = vec4(pixel, trail * min(spot_limits.y / (moved + 1e-9), 1.0));
#ifdef MEASURED
    light = vec4(listed.w, magnification, 1.0 / energy, 0.0);
#else
    vec2 own = array_item(star_lights, int(listed.w)).xy;
    float flux = own.x * magnification * star_gain;
    vec3 color = blackbody(own.y, shown_shift(-log2(energy), log_gravity)) * exp2(-planck_at(own.y).a);
    // A moving star's spikes are smeared out of sight.
    light = vec4(sanitize(share * flux * color), min(spike_length(flux, energy), spot_limits.x) / (1.0 + moved / (4.0 * spot_limits.z)));
#endif
}
