// Deflection off: a straight line past a black ball.

Transfer follow(Camera camera, Ray ray, bool lit) {
    vec3 direction = normalize(ray.dn * camera.u - ray.n * ray.du);
    return Transfer(vec4(direction, 0.0));
}
