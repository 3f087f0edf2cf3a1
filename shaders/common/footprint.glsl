// A pixel's footprint on a texture: the parallelogram spanned by dx and dy, the changes of the texture's
// coordinates across the pixel. Near the hole it is long and thin, so several taps are laid along it.

struct Taps {
    vec2 along;   // the unit direction on the screen in which the footprint is longest
    float count;
};

// From the singular values of the 3x2 matrix (dx, dy). `finest` is the size of the texture's smallest detail.
Taps plan_taps(vec3 dx, vec3 dy, float finest, float most) {
    float xx = dot(dx, dx), xy = dot(dx, dy), yy = dot(dy, dy);
    float mean = 0.5 * (xx + yy), half_gap = 0.5 * (xx - yy), spread = sqrt(half_gap * half_gap + xy * xy);
    vec2 along = (half_gap > 0.0 ? vec2(half_gap + spread, xy) : vec2(xy, spread - half_gap)) / (spread + 1e-30);
    float aspect = sqrt((mean + spread) / max(mean - spread, finest * finest));
    // A bilinear tap is about one and a half texels long.
    return Taps(normalize(along + vec2(1e-6, 0.0)), clamp(floor(aspect / 1.5 + 0.5), 1.0, most));
}

// From one tap to the next, and the square of the size that each must cover.
void space_taps(Taps taps, vec3 dx, vec3 dy, out vec3 stride, out float size2) {
    vec3 across = dy * taps.along.x - dx * taps.along.y;
    stride = (dx * taps.along.x + dy * taps.along.y) / taps.count;
    size2 = max(dot(stride, stride), dot(across, across));
}

// log2, exact at powers of two and straight between them: low by at most 0.09.
float rough_log2(float x) { return float(floatBitsToInt(x)) / 8388608.0 - 127.0; }

// The mip level for taps whose squared size is 2^`log_size2` texels. Levels blend over only a sixth of each
// octave: the change is still gradual, and elsewhere a tap reads half as much.
float mip_level(float log_size2) {
    float level = 0.5 * log_size2 - 0.5, whole = floor(level);
    return whole + clamp(6.0 * (level - whole) - 2.5, 0.0, 1.0);
}
