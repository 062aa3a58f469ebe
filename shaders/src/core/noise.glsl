#include "core/sampling.glsl"

// Soft noise in X, a second one in W, and that one's slope in Y and Z.
uniform sampler2D u_noise;

// Textures repeat a whole number of times over this length, so the eye's position can be wrapped
// to it and stay small. `WRAP_M` in the engine is the same.
const float WRAP_M = 16384.0;

// A turn that keeps that property. It also shrinks the pattern five times.
const mat2 ROTATION = mat2(3.0, 4.0, -4.0, 3.0);

// The eye's X and Z, wrapped, and its true height.
uniform vec3 u_eye;

// Each channel in [-1, 1]. `repeats` is a whole number.
vec4 noise(vec2 position_m, float repeats) {
    return texture2D(u_noise, position_m * (repeats / WRAP_M)) * 2.0 - 1.0;
}

// As `noise`, for the pixels that need it. See `read_if`.
vec4 noise_if(bool is_needed, vec2 position_m, float repeats) {
    return read_if(is_needed, u_noise, position_m * (repeats / WRAP_M)) * 2.0 - 1.0;
}
