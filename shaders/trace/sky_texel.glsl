// How the sky layer of the transfer texture stores a ray. The first three components are the direction that the light
// came from. The fourth holds two things: its sign says whether the ray escaped to the sky, and its size is the ray's
// energy at infinity, which is 1 / (frequency shift). For false color, another positive quantity replaces the energy.
// With a wormhole, a ray from the far side's sky is stored as a captured one.

vec4 pack_sky(vec3 direction, bool escaped, float energy) { return vec4(direction, escaped ? energy : -abs(energy) - 1e-9); }

bool has_escaped(vec4 texel) { return texel.w > 0.0; }
bool is_captured(vec4 texel) { return texel.w < 0.0; }
float energy_of(vec4 texel) { return abs(texel.w); }
