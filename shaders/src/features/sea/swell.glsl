// Four trains of waves, 46, 31, 19 and 11 m long, each at the speed that it has in deep water. Their wave numbers and their cycles
// are whole over `WRAP_M` and over a loop of the clock.

// The height from about -0.6 to 1, and its slope along X and Z. `phase` is the time as a share of its loop.
vec3 swell_at(vec2 position_m, float phase) {
    const vec4 ALONG_X = vec4(330.0, 330.0, 850.0, 700.0) * 0.000383495;
    const vec4 ALONG_Z = vec4(134.0, 412.0, -140.0, 1315.0) * 0.000383495;
    // Slow swings bend the crests and gather them into groups, which hides the repeat.
    const vec4 SLOW_X = vec4(-23.0, 41.0, 17.0, -67.0) * 0.000383495;
    const vec4 SLOW_Z = vec4(47.0, -29.0, 71.0, 43.0) * 0.000383495;
    vec4 slow = position_m.x * SLOW_X + position_m.y * SLOW_Z;
    vec4 angle = position_m.x * ALONG_X + position_m.y * ALONG_Z + 2.0 * sin(slow) - 6.28319 * phase * vec4(44.0, 54.0, 69.0, 90.0);
    vec4 height = vec4(0.85, 0.55, 0.3, 0.15) * (0.7 + 0.3 * cos(slow.yzwx));
    // Crests are sharp and troughs are flat, as in a trochoid. The mean of this curve is 0.466.
    vec4 crest = exp(sin(angle) - 1.0);
    vec4 slope = height * crest * cos(angle);
    return vec3(dot(height, crest - 0.466), dot(slope, ALONG_X), dot(slope, ALONG_Z));
}

// The share of the swell that is left in water of that depth.
float shoaled(float depth_m) {
    return smoothstep(0.0, 5.0, depth_m);
}
