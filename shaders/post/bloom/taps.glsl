// Reading a small picture through a filter, with a bilinear tap for each 2x2 texels.

uniform bool wraps;  // a panorama's sides meet

// The picture's borders reflect, so that light stays in.
vec4 tap(sampler2D picture, vec2 uv) {
    vec2 reflected = abs(2.0 * fract(0.5 * uv + 0.5) - 1.0);
    return textureLod(picture, vec2(wraps ? uv.x : reflected.x, reflected.y), 0.0);
}

// The mean of four taps, `reach` texels from `uv` along the diagonals. They are too near to need reflecting.
vec4 four_taps(sampler2D picture, vec2 uv, float reach) {
    vec2 d = reach / vec2(textureSize(picture, 0));
    vec2 other = vec2(d.x, -d.y);
    return 0.25 * (textureLod(picture, uv + d, 0.0) + textureLod(picture, uv - d, 0.0)
                   + textureLod(picture, uv + other, 0.0) + textureLod(picture, uv - other, 0.0));
}

// The weighted mean of 4x4 taps. Each axis has four places, in texels, and their weights.
vec4 sixteen_taps(sampler2D picture, mat2x4 places, mat2x4 weights) {
    vec2 size = vec2(textureSize(picture, 0));
    vec4 sum = vec4(0.0);
    for (int j = 0; j < 4; j++) {
        for (int i = 0; i < 4; i++) sum += weights[0][i] * weights[1][j] * tap(picture, vec2(places[0][i], places[1][j]) / size);
    }
    return sum / (dot(weights[0], vec4(1.0)) * dot(weights[1], vec4(1.0)));
}
