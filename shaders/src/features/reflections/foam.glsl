#include "core/noise.glsl"

// One train of waves, which has moved by `drift`. That is in repeats, and must be whole at the end of each loop of the clock.
vec4 waves(vec2 position_m, float repeats, vec2 drift) {
    return texture2D(u_noise, position_m * (repeats / WRAP_M) + drift) * 2.0 - 1.0;
}

// How much of the surface is foam. Bubbles gather where a fine noise crosses zero, and spread from there as the froth thickens.
float lace(float froth, vec4 bubbles) {
    return smoothstep(0.0, 0.35, 0.8 * froth - 0.1 - abs(bubbles.w) - 0.5 * abs(bubbles.x));
}
