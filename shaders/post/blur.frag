// A Gaussian blur along one axis, which also resamples the picture along that axis: see gpu/post/beam.py.
uniform sampler2D light;
uniform ivec2 axis;      // (1, 0) or (0, 1)
uniform vec2 placing;    // texel t of the result lies at x + y * t in `light`, along the axis
uniform float sigma;     // in texels of `light`
uniform float gain;
uniform bool dark_beyond;  // There is no light beyond the edges. Otherwise it is taken to go on as it is inside them.

out vec4 color;

const float REACH = 4.0;  // standard deviations

void main() {
    vec2 along = vec2(axis);
    float middle = placing.x + placing.y * dot(gl_FragCoord.xy, along) - 0.5, reach = max(REACH * sigma, 1.0);
    float end = dot(vec2(textureSize(light, 0)), along) - 1.0;
    float at = clamp(ceil(middle - reach), 0.0, end), last = min(middle + reach, end), total = 1e-30;
    ivec2 line = ivec2(gl_FragCoord.xy) * axis.yx;
    vec3 sum = vec3(0.0);
    do {
        float x = (at - middle) / sigma, weight = exp(-0.5 * x * x);
        sum += weight * texelFetch(light, line + axis * int(at), 0).rgb;
        total += weight;
    } while (++at <= last);
    // The weights of a narrow Gaussian do not add up to its integral.
    color = vec4(sum * (gain / (dark_beyond && sigma > 0.7 ? 2.5066283 * sigma : total)), 1.0);
}
