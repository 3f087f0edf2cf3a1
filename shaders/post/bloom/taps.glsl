// The mean of four bilinear taps, `reach` texels from `uv` along the diagonals.
vec4 four_taps(sampler2D picture, vec2 uv, float reach) {
    vec2 d = reach / vec2(textureSize(picture, 0));
    vec2 other = vec2(d.x, -d.y);
    return 0.25 * (textureLod(picture, uv + d, 0.0) + textureLod(picture, uv - d, 0.0)
                   + textureLod(picture, uv + other, 0.0) + textureLod(picture, uv - other, 0.0));
}
