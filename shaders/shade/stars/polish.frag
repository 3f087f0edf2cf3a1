// Lists the prominent spots, and pins the place and the magnification of each with real rays.
//
// Each entry has 2x2 texels, which trace four rays around the image and compare them by dFdx and dFdy. What they compare
// is the small error of the cell's interpolation, so it does not matter which of the four a GPU takes its slopes from.
#include "common/list_entry.glsl"
#include "shade/stars/spot_counts.glsl"
#include "shade/stars/spot_of.glsl"
#include "trace/transfer.glsl"

const float LEAST_ANGLE = 1e-3;  // Rays that end closer together than this show the noise of float32 in their slopes.
#ifdef MEASURED
const int ROUNDS = 2;  // The second checks the first, since a false image would be reported however faint it is.
#else
const int ROUNDS = 1;
#endif

void main() {
    Source source = listed_source();
    int index = in_header() ? 0 : source.item;
    Candidate candidate = candidate_at(index);
    vec4 rays[9];
    fetch_rays(cell_texel(candidate.cell_number), rays);
    float spacing = candidate.cell.spacing, span = min(distance(rays[3].xyz, rays[5].xyz), distance(rays[1].xyz, rays[7].xyz));
    float gap = spacing * clamp(2.0 * LEAST_ANGLE / (span + 1e-20), 1.0 / 32.0, 1.0 / 4.0);  // between the four rays, in pixels
    vec2 pixel = array_item(spots, index).xy;
    Beam beam;
    bool confirmed;
    EACH(round, ROUNDS) {
        vec2 before = pixel, own = pixel + gap * (vec2(ivec2(gl_FragCoord.xy) & 1) - 0.5);
        vec4 traced = trace(camera, disk, look_at(lens, own)).texel;
        beam = beam_at(rays, (own - candidate.cell.middle) / spacing, spacing);
        vec4 error = traced - beam.sky, dx = dFdx(error) / gap, dy = dFdy(error) / gap;
        // At the shadow's edge, a cell's rays can be whole turns apart and yet look like a smooth patch.
        float nearness = dot(traced.xyz, candidate.star);
        bool sound = nearness > 0.9 && sky_area(Beam(traced, beam.dx + dx.xyz, beam.dy + dy.xyz)) * sky_area(beam) > 0.0;
        EACH(k, 2) {
            beam = beam_at(rays, (pixel - candidate.cell.middle) / spacing, spacing);
            if (sound) {
                beam = Beam(beam.sky + error + mat2x4(dx, dy) * (pixel - own), beam.dx + dx.xyz, beam.dy + dy.xyz);
                pixel += newton_step(beam, candidate.star, 0.25 * spacing);
            }
        }
        confirmed = nearness > 0.999 || (sound && distance(pixel, before) < gap);
    }
#ifdef MEASURED
    write_spot(candidate, beam, pixel, confirmed);
#else
    write_spot(candidate, beam, pixel, true);
#endif
    spot = in_header() ? list_header(source) : vec4(spot.xy, abs(spot.z), spot.w);
}
