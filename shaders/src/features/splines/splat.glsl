// Painted rivers have beds and banks of the lowest zone. `middle`, `fine` and `grit` are noise at three scales.
void splines_splat_weights(inout vec4 zones, inout float cliff, Terrain terrain, vec4 middle, vec4 fine, vec4 grit) {
    float shingle = 0.7 * smoothstep(0.15, 0.4, terrain.paths.y * (1.0 + 1.2 * fine.w + 0.6 * grit.x));
    zones = mix(zones, vec4(1.0, 0.0, 0.0, 0.0), shingle);
    cliff *= 1.0 - shingle;
    beach *= 1.0 - shingle;
}
