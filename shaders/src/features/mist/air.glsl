// Mist whose density is a logistic curve of the height. That has an integral in closed form, so no ray is marched.

// The height of its top over the eye, one over the height that it fades over, and its extinction per metre.
uniform vec3 u_mist;
uniform vec3 u_mist_colour;

// The mist between a height and the sky, where heights count from its top in units of its fade.
float mist_above(float height) {
    return max(-height, 0.0) + log(1.0 + exp(-abs(height)));
}

void mist_haze(inout Haze haze, vec3 offset, vec3 direction) {
    if (u_mist.z == 0.0) return;
    float distance_m = length(offset * 0.001) * 1000.0;
    float start = -u_mist.x * u_mist.y;
    float rise = rise_to(offset) * u_mist.y;
    // The top wanders by the noise at the place where the ray has got well into the mist.
    float entry_m = distance_m * clamp(max(start, 0.0) / max(-rise, 0.001), 0.0, 1.0);
    vec2 place_m = u_drift[0].xy + direction.xz * min(entry_m + 0.7 / u_mist.z, distance_m);
    vec4 banks = read_level_0(u_noise, place_m * (3.0 / WRAP_M)) * 2.0 - 1.0;
    start += 1.3 * banks.w + 0.6 * banks.x;

    float density = abs(rise) < 0.02 ? 1.0 / (1.0 + exp(min(start, 10.0)))
        : (mist_above(start) - mist_above(start + rise)) / rise;
    float clear = exp(-u_mist.z * density * distance_m);
    // Droplets scatter forwards, so mist is brightest against the sun. Far away it takes the horizon's colour.
    float forward = exp(3.5 * (dot(direction, u_to_sun) - 1.0));
    vec3 lit = u_ambient * 0.8 + (u_sunlight * (0.04 + 0.2 * max(u_to_sun.y, 0.0) + 0.2 * forward) + u_fill * 0.1);
    vec3 horizon = to_linear(palette(TOWARD_SUN + dome_place(direction).y, 0.2).rgb);
    vec3 light = mix(horizon, lit * u_mist_colour, 0.65 * exp(-entry_m * u_haze.x * 2.0));
    haze = Haze(haze.transmittance * clear, mix(light, haze.inscatter, clear));
}
