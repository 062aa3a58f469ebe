// The colour of the beach, and how high over the sea it reaches.
uniform vec4 u_beach;

// The beach takes the place of the zones. `middle`, `fine` and `grit` are noise at three scales.
void sea_splat_weights(inout vec4 zones, inout float cliff, Terrain terrain, vec4 middle, vec4 fine, vec4 grit) {
    float top_m = u_beach.w * (1.0 + 0.5 * middle.x + 0.35 * fine.w + 0.2 * grit.x);
    beach = (1.0 - cliff) * clamp((top_m - terrain.over_sea_m) * 6.0, 0.0, 1.0) * step(0.01, u_beach.w);
    zones *= 1.0 - beach;
}
