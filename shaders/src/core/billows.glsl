// The noise that clouds are carved from.
#include "core/noise.glsl"

// Neighbouring rays leave the march at different turns, so its reads cannot go by derivatives.
vec4 sharp_noise(vec2 position_m) {
    return read_level_0(u_noise, position_m / WRAP_M) * 2.0 - 1.0;
}

// Noise that changes with height too: a blend of two unrelated parts of the texture.
vec4 billows_at(vec2 place_m, float storeys) {
    const vec2 APART_M = vec2(3671.0, 7919.0);
    place_m = ROTATION * place_m + floor(storeys) * APART_M;
    float share = smoothstep(0.0, 1.0, fract(storeys));
    return mix(sharp_noise(place_m), sharp_noise(place_m + APART_M), share) * (1.0 + 1.4 * share * (1.0 - share));
}
