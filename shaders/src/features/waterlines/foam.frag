#include "core/lighting.glsl"
#include "features/reflections/foam.glsl"

// The time as a share of its loop.
uniform float u_phase;

varying vec3 v_offset;
varying float v_outward;

void main() {
    float sunlit = set_up_lighting(v_offset) * shadow_factor(v_offset, vec3(0.0, 1.0, 0.0));
    vec2 position_m = u_eye.xz + v_offset.xz;
    vec4 drift = waves(position_m, 1201.0, vec2(17.0, -11.0) * u_phase);
    // Rings spread from the model, and thin out as they go.
    float froth = 0.95 - 1.1 * v_outward + 0.5 * drift.x + 0.15 * sin(v_outward * 11.0 - u_phase * 6.28319 * 70.0 + drift.w * 6.0);
    float foam = lace(froth, waves(ROTATION * position_m + drift.yz, 809.0, vec2(3.0, 7.0) * u_phase));
    vec3 light = graded(daylight_on_level(sunlit, 1.0)) * 0.8;
    write_colour(through_haze(light, v_offset), 0.8 * foam * (1.0 - v_outward * v_outward));
}
