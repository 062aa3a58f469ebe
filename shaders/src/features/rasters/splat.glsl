// Painted surfaces. `middle`, `fine` and `grit` are noise at three scales.
void rasters_splat_weights(inout vec4 zones, inout float cliff, Terrain terrain, vec4 middle, vec4 fine, vec4 grit) {
    // The map has the painted share of each zone's surface. Painted cliff is added to all four.
    vec4 painted = read_atlas(u_tile, terrain.uv.xy * 128.0 + vec2(129.5, 257.5));
    float painted_cliff = min(min(painted.x, painted.y), min(painted.z, painted.w));
    painted -= painted_cliff;
    float amount = dot(painted, vec4(1.0)) + painted_cliff;
    // Noise frays the edge, as it does between the zones.
    float fray = (0.5 * middle.x + 0.5 * fine.x + 0.4 * grit.x) * amount * (1.0 - amount);
    float cover = smoothstep(0.12, 0.75, amount + 1.6 * fray);
    beach *= 1.0 - cover;
    zones = mix(zones, painted / max(amount, 0.01), cover);
    cliff = mix(cliff, painted_cliff / max(amount, 0.01), cover);
}
