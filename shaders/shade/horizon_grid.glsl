// Lines of latitude and longitude on the horizon, every 15 degrees.

// `n` is the unit position vector; dx and dy are its changes across the pixel.
vec3 horizon_grid(vec3 n, vec3 dx, vec3 dy) {
    const float SPACING = 0.26179939, WIDTH = 0.014;  // radians
    float ring = length(n.xy) + 1e-6;
    vec3 east = vec3(-n.y, n.x, 0.0) / ring, north = cross(n, east);
    vec2 blur = vec2(length(vec2(dot(dx, east), dot(dy, east))), length(vec2(dot(dx, north), dot(dy, north)))) + 1e-5;
    vec2 apart = SPACING * vec2(ring, 1.0);
    vec2 gap = abs(fract(vec2(atan(n.y, n.x + 1e-9), atan(n.z, ring)) / SPACING + 0.5) - 0.5) * apart;
    vec2 line = clamp((0.5 * WIDTH - gap) / blur + 0.5, vec2(0.0), min(WIDTH / blur, 1.0));
    line = mix(line, min(WIDTH / apart, 1.0), smoothstep(0.3, 0.8, blur / apart));  // crowded lines become their mean
    return vec3(0.5, 0.09, 0.03) * (line.x + line.y - line.x * line.y);
}
