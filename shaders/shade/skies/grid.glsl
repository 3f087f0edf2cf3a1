// Parallels and meridians every 10 degrees, over four tinted quadrants of longitude.

const float GRID_SPACING = 10.0;  // degrees
const float GRID_WIDTH = 0.4;     // degrees

// The quadrants are centered on +x, +y, -x and -y.
const vec3 GRID_TINTS[4] = vec3[4](
    vec3(0.190, 0.062, 0.058), vec3(0.026, 0.125, 0.100), vec3(0.036, 0.085, 0.215), vec3(0.115, 0.062, 0.180));

// How much of a texel a line covers, `offset` from its middle. All three arguments are in degrees.
float grid_line(float offset, float width, float blur) {
    return smoothstep(-blur, blur, offset + 0.5 * width) - smoothstep(-blur, blur, offset - 0.5 * width);
}

// The signed distance from `angle` to the nearest multiple of `spacing`.
float grid_offset(float angle, float spacing) {
    return angle - spacing * floor(angle / spacing + 0.5);
}

// Meridians `spacing` apart, of constant width on the sky, that end at latitude `reach` before they crowd.
float grid_meridians(float longitude, float latitude, float spacing, float reach, float blur) {
    float offset = grid_offset(longitude, spacing) * cos(radians(latitude));
    return grid_line(offset, GRID_WIDTH, blur) * grid_line(latitude, 2.0 * reach, blur);
}

vec3 sky_color(vec3 direction, float texel) {
    float axial = length(direction.xy);
    float latitude = degrees(atan(direction.z, axial));
    float longitude = axial > 0.0 ? degrees(atan(direction.y, direction.x)) : 0.0;  // atan(0, 0) is undefined
    float blur = max(degrees(texel), 0.06);  // the floor keeps edges soft where lensing magnifies them

    // Each tint peaks on its axis and meets its neighbors in a short blend; all four merge at the poles.
    vec4 facing = vec4(direction.xy, -direction.xy) / (axial + 0.3);
    vec4 weight = exp(14.0 * facing);
    vec3 tint = weight.x * GRID_TINTS[0] + weight.y * GRID_TINTS[1] + weight.z * GRID_TINTS[2]
        + weight.w * GRID_TINTS[3];
    tint /= dot(weight, vec4(1.0));
    float north = smoothstep(-blur, blur, latitude);
    vec3 color = tint * mix(0.55, 1.0, north);

    float lines = grid_line(grid_offset(latitude, GRID_SPACING), GRID_WIDTH, blur);
    lines = max(lines, grid_meridians(longitude, latitude, GRID_SPACING, 70.0, blur));
    lines = max(lines, grid_meridians(longitude, latitude, 30.0, 80.0, blur));
    lines = max(lines, grid_meridians(longitude, latitude, 90.0, 91.0, blur));
    color = mix(color, 0.36 + 1.6 * tint, lines);

    float accent = max(grid_line(latitude, 2.0 * GRID_WIDTH, blur), grid_line(90.0 - abs(latitude), 2.0, blur));
    return mix(color, vec3(0.95, 0.62, 0.16), accent);
}
