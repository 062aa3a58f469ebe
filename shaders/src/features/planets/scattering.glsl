// What a planet's air does to light. It reads no texture, so either stage can use it. Lengths are in radii, and need highp.

// The eye from the centre, and the radii in a metre.
uniform vec4 u_planet;
// The optical depth straight up, and the height of the air.
uniform vec4 u_air;

// In heights of the air.
const float SCALE_HEIGHT = 0.16;

#ifdef VERTEX_SCATTERING
// The results of `scatter`. They change slowly over the ground, so its patches find them at their vertices (O'Neil 2005).
varying vec3 v_clear;
varying vec3 v_scattered;
#endif

// Where a ray from the eye enters and leaves a sphere around the centre. Both are negative if it misses.
vec2 crossing(vec3 direction, float radius) {
    float middle = -dot(u_planet.xyz, direction);
    vec3 closest = u_planet.xyz + direction * middle;
    float squared = radius * radius - dot(closest, closest);
    return squared < 0.0 ? vec2(-1.0) : middle + vec2(-1.0, 1.0) * sqrt(squared);
}

// What is left of the sun so far from the centre, where it stands at that cosine from the zenith.
// The column of air is Chapman's function, as Schüler 2012 approximates it.
vec3 sun_through_air(float radius, float cosine) {
    float scale = u_air.w * SCALE_HEIGHT;
    float level = sqrt(1.5708 / scale);
    float column = exp(min((1.0 - radius) / scale, 0.0)) * level / ((level - 1.0) * abs(cosine) + 1.0);
    if (cosine < 0.0) column = 2.0 * level * exp(min((1.0 - radius * sqrt(1.0 - cosine * cosine)) / scale, 9.0))
        - column;
    // A high sun loses less than its column takes, since light that is scattered once is not lost.
    return exp(-u_air.xyz * column * mix(1.1, 0.5, smoothstep(0.0, 0.3, cosine)));
}

// The share of the sky's light that is left where the sun stands at that cosine.
float dusk(float cosine) {
    return 0.005 + 0.2 * smoothstep(-0.22, 0.1, cosine) + 0.8 * smoothstep(-0.1, 0.6, cosine);
}

// The share of light that passes the air as far as `far` along a ray, and the share of the sun's that the air scatters
// into that ray (Nishita et al. 1993).
void scatter(vec3 direction, float far, vec3 to_sun, out vec3 clear, out vec3 scattered) {
    vec2 span = clamp(crossing(direction, 1.0 + u_air.w), 0.0, far);
    float stride = (span.y - span.x) / 10.0;
    float ahead = dot(direction, to_sun);
    float phase = 0.11 * (1.0 + ahead * ahead) + 0.04 / (1.05 - ahead);
    clear = vec3(1.0);
    scattered = vec3(0.0);
    if (stride == 0.0) return;
    for (int index = 0; index < 10; index++) {
        vec3 place = u_planet.xyz + direction * (span.x + stride * (float(index) + 0.5));
        float radius = length(place);
        float density = max(exp(min((1.0 - radius) / (u_air.w * SCALE_HEIGHT), 0.0)) - 0.002, 0.0);
        vec3 passed = clear * exp(-u_air.xyz * density * stride / (u_air.w * SCALE_HEIGHT));
        float cosine = dot(place, to_sun) / radius;
        // Light that has scattered before has the air's own colour.
        scattered += (clear - passed) * (sun_through_air(radius, cosine) * phase + 0.14 * (dusk(cosine) - 0.004)
            * pow(normalize(u_air.xyz + 0.00001), vec3(2.0)));
        clear = passed;
    }
}
