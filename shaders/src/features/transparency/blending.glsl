// The output of a surface that shows what is behind it.

// The opacity, and the transmission.
uniform vec2 u_transparency;

// The framebuffer holds sRGB, so blending cannot add light exactly. It is exact over black, and over this grey.
const float TYPICAL_BACKDROP = 0.7;

float brightest(vec3 colour) {
    return max(colour.r, max(colour.g, colour.b));
}

// The share of the light behind the surface that passes through its substance. Frosted glass scatters some of it.
float transmitted() {
    float roughness = point.gloss_and_relief.x;
    return u_transparency.y * (1.0 - 0.4 * roughness * roughness) * (1.0 - point.gloss_and_relief.y);
}

float coverage() {
    return point.paint.a * u_transparency.x;
}

#ifdef TINT
// Multiplies what is behind the surface by its hue. The draw that follows takes care of its darkness.
void write_blended(vec3 light, vec3 albedo, vec3 offset) {
    float through_substance = coverage() * transmitted();
    vec3 passed = 1.0 - coverage() + through_substance * albedo + 0.0001;
    vec3 hue = mix(vec3(1.0), passed / brightest(passed), haze_along(offset).transmittance);
    o_colour = vec4(pow(hue, vec3(1.0 / 2.2)), 1.0);
}
#else
vec3 on_screen(vec3 light) {
    write_colour(light, 1.0);
    return max(o_colour.rgb, 0.0);
}

// A share of the pixel is an opaque surface. The rest is clear glass, which adds a reflection to what is behind it.
void write_blended(vec3 light, vec3 albedo, vec3 offset) {
    Haze haze = haze_along(offset);
    float opaque = coverage() * (1.0 - transmitted());
    vec3 surface = on_screen(light * haze.transmittance + haze.inscatter);

    float substance = coverage() * transmitted() / (1.0001 - opaque);
    // Even a faint pane reflects, but the empty parts of a leaf's texture do not.
    float presence = max(coverage(), 0.3 * smoothstep(0.0, 0.1, coverage()));
    float passed = mix(1.0, brightest(albedo), substance) * (1.0 - reflection.a * presence);
    // What is behind the glass already has its own haze.
    vec3 added = graded(reflection.rgb * presence + point.emission * substance) * haze.transmittance
        + haze.inscatter * (1.0 - passed);
    vec3 over_black = on_screen(added);
    vec3 over_grey = on_screen(added + passed * from_screen(vec3(TYPICAL_BACKDROP)));
    float backdrop = dot(over_grey - over_black, vec3(0.333334)) / TYPICAL_BACKDROP;

    float alpha = clamp(mix(max(1.0 - backdrop, brightest(over_black)), 1.0, opaque), 0.001, 1.0);
    o_colour = vec4(mix(over_black, surface, opaque) / alpha, alpha);
}
#endif
