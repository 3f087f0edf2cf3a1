// The user's picture, upright and unmirrored for a camera above the north pole at azimuth 0.
#include "shade/disk/spot.glsl"
#include "common/math.glsl"

uniform sampler2D picture;  // premultiplied
uniform float most_taps;

vec4 surface(Spot spot) {
    vec2 size = vec2(textureSize(picture, 0));
    float c = cos(TAU * azimuth), s = sin(TAU * azimuth);
    mat2 to_texels = 0.5 * min(size.x, size.y) * disk.u_outer * mat2(s, c, c, -s);  // the shorter side spans the disk
    vec3 dx = vec3(to_texels * spot.dx, 0.0), dy = vec3(to_texels * spot.dy, 0.0), stride;
    Taps taps = plan_taps(dx, dy, 1.0, most_taps);
    float size2, done = 0.0;
    space_taps(taps, dx, dy, stride, size2);
    vec2 at = to_texels * spot.hit.xy + 0.5 * size - 0.5 * (taps.count - 1.0) * stride.xy;
    vec4 sum = vec4(0.0);
    do {
        sum += textureLod(picture, at / size, mip_level(rough_log2(size2)));
        at += stride.xy;
    } while (++done < taps.count);
    return vec4(shifted(sum.rgb, spot.log_shift), sum.a) / taps.count;
}
