// Linear sRGB from Oklab (Ottosson 2020) in polar form, where equal steps of hue look equal. Hue is in radians.
vec3 oklch(float lightness, float chroma, float hue) {
    vec2 ab = chroma * vec2(cos(hue), sin(hue));
    vec3 cones = lightness + ab.x * vec3(0.39634, -0.10556, -0.08948) + ab.y * vec3(0.21580, -0.06385, -1.29149);
    const mat3 TO_RGB = mat3(4.07674, -1.26844, -0.00420, -3.30771, 2.60976, -0.70342, 0.23097, -0.34132, 1.70761);
    return max(TO_RGB * (cones * cones * cones), 0.0);  // the deepest cyans lie just outside sRGB
}
