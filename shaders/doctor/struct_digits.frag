// Passes a number through a struct, and gives its last digits: see gpu/struct_digits.py.
uniform float number;
out vec4 color;

struct Pair {
    float first;
    vec2 rest;
};

Pair pair_of(float x) {
    return Pair(x, x * gl_FragCoord.xy);
}

void main() {
    Pair pair = pair_of(number);
    color = vec4(fract(1024.0 * vec3(pair.first, 2.0 * pair.rest)), 1.0);
}
