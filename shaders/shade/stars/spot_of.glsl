// Turns a star's image into a spot to draw. With TRAILS it also finds how far the image moves by a later moment, and with
// MEASURED it also gives the image's numbers.
#include "shade/blackbody.glsl"
#include "shade/stars/candidate.glsl"

const float SPIKE_PER_ROOT_FLUX = 2.4;  // chosen by eye
const float ALWAYS_POLISHED = 32.0;     // ranks

uniform sampler2D star_lights;  // by rank: the flux, and log2 of the temperature
uniform float star_gain;        // from flux to the sum of pixel values
uniform float shift_power;      // For sizing spikes, brightness goes as this power of the shift.
uniform vec2 prominence;   // the share of the spots that are polished, and the spikes' length from which any spot is
uniform float sharing;     // the width of the strip in which neighboring cells share an image, in pixels
uniform float share;       // of the exposure, which may be drawn in several pieces
uniform vec3 spot_limits;  // the longest spike and half trail, and the spot's standard deviation, in pixels

// x and y in pixels, and then the summed luminance, which is negative if the spot belongs in the list of prominent ones.
// The last number's whole part is the color's entry in `planck`, and the rest is its spikes' share of the longest.
layout(location = 0) out vec4 spot;
#if defined(TRAILS) || defined(MEASURED)
// The way to one end of the trail, in pixels; or the star's rank, the magnification and the shift.
layout(location = 1) out vec4 further;
#endif

#ifdef TRAILS
#include "trace/transfer.glsl"
layout(std140) uniform LaterView {
    Camera later_camera;
    Lens later_lens;
    Disk later_disk;
};
uniform mat3 later_turn;
#endif

// `beam` is the one at the image's place, `pixel`. If the image was not `found`, the spot has no light.
void write_spot(Candidate candidate, Beam beam, vec2 pixel, bool found) {
    vec2 own = array_item(star_lights, int(candidate.rank)).xy;
    vec2 inside = clamp((candidate.cell.spacing - abs(pixel - candidate.cell.middle)) / sharing + 0.5, 0.0, 1.0);
    float magnification = found ? spot_magnification(candidate, beam, pixel) : 0.0, log_shift = -log2(energy_of(beam.sky));
    float flux = own.x * magnification * star_gain, spike = SPIKE_PER_ROOT_FLUX * sqrt(flux * exp2(shift_power * log_shift));
    bool prominent = candidate.rank < (prominence.x * candidate.limit + ALWAYS_POLISHED) * max(magnification, 1.0) || spike > prominence.y;
    float spike_share = min(spike / (spot_limits.x + 1e-9), 0.999), log_kelvin = own.y + shown_shift(log_shift, log_gravity);
#if defined(TRAILS)
    vec3 later = trace(later_camera, later_disk, look_at(later_lens, pixel)).texel.xyz;
    vec2 trail = dot(later, later) > 0.5 ? pixels_for(beam, candidate.star - later_turn * later * turn) : vec2(0.0);
    further = vec4(trail * min(spot_limits.y / (length(trail) + 1e-9), 1.0), 0.0, 0.0);
    spike_share /= 1.0 + length(trail) / (4.0 * spot_limits.z);  // A moving star's spikes are smeared out of sight.
#elif defined(MEASURED)
    further = vec4(candidate.rank, magnification * inside.x * inside.y, exp2(log_shift), 0.0);
#endif
    float luminance = share * flux * inside.x * inside.y;
#if defined(SHIFTED) && !defined(COLOR_ONLY)
    luminance *= exp2(planck_at(log_kelvin).a - planck_at(own.y).a);
#endif
    luminance = luminance > 0.0 ? min(luminance, 1e12) : 0.0;  // This also stops a NaN.
    float entry = clamp(floor(log_kelvin * planck_axis.x + planck_axis.y + 0.5), 0.0, float(textureSize(planck, 0).x - 1));
    spot = vec4(pixel, prominent ? -luminance : luminance, entry + spike_share);
}
