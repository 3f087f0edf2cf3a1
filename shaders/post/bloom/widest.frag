// The coarsest copy of the picture, plus a wide Gaussian blur of it. The borders reflect, so light stays in.
uniform sampler2D light;
uniform vec2 shares;  // of the copy and of the blur
uniform bool wraps;   // a panorama's sides meet
out vec4 color;

void main() {
    ivec2 size = textureSize(light, 0), here = ivec2(gl_FragCoord.xy);
    vec4 sum = vec4(0.0);
    float total = 0.0;
    int count = 15 * 15 * sign(size.x);  // Microsoft's compiler would spend long on unrolling a constant count.
    for (int i = 0; i < count; i++) {
        ivec2 offset = ivec2(i % 15, i / 15) - 7, at = (here + offset + 8 * size) % (2 * size);
        if (wraps) at.x %= size.x;
        float weight = exp(-dot(vec2(offset), vec2(offset)) / 12.0);
        sum += weight * texelFetch(light, min(at, 2 * size - 1 - at), 0);
        total += weight;
    }
    color = shares.x * texelFetch(light, here, 0) + shares.y * sum / total;
}
