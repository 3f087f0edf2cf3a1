// The strip of the picture along a disk that is seen almost edge-on: see gpu/passes/edge_on.py.
#include "trace/view.glsl"

uniform mat3 to_strip;      // from the lens's axes to the strip's
uniform vec2 strip_scale;   // its film's units per texel
uniform vec2 strip_middle;  // on that film
uniform vec2 strip_reach;   // from there to the ends and to the sides of the part that is shown, or 0 if there is no strip

// A pixel's place on the strip's film, from its middle. Unless the picture is a pinhole's, that film is a panorama's.
vec2 on_strip(vec2 pixel) {
#ifdef PINHOLE_ONLY
    return mat2(to_strip) * on_film(lens, pixel) - strip_middle;
#else
    vec3 look = to_strip * (look_at(lens, pixel) * lens.axes);
    return vec2(atan(look.x, look.z + 1e-20), look.y) - strip_middle;  // The latitude is small.
#endif
}

bool in_strip() { return strip_reach.y > 0.0 && all(lessThan(abs(on_strip(gl_FragCoord.xy)), strip_reach)); }
