// The dome, the light that it sheds, and the haze in front of things.
#include "colour.glsl"

uniform sampler2D u_dome;
uniform vec3 u_to_sun;
uniform vec3 u_sunlight;
uniform vec3 u_ambient;
// Extinction per metre at the eye, and one over the view distance.
uniform vec2 u_haze;

const float HAZE_SCALE_HEIGHT_M = 2200.0;

vec3 dome(vec3 direction) {
    float column = sqrt(asin(clamp(direction.y, 0.0, 1.0)) / 1.5708);
    // Bearings mean nothing straight up or down, so the two sides blend there.
    float sunward = dot(direction.xz, u_to_sun.xz) / (length(u_to_sun.xz) + 0.05) * 0.5 + 0.5;
    vec2 uv = vec2((column * 127.0 + 0.5) / 128.0, 0.25 + 0.5 * sunward * sunward);
    float glow = dot(vec2(0.05, 0.15), exp(vec2(12.0, 150.0) * (dot(direction, u_to_sun) - 1.0)));
    return from_screen(texture2D(u_dome, uv).rgb) + u_sunlight * glow;
}

// What is not sky is mostly sunlit land, which sends back a little warm light.
vec3 bounce() {
    return (u_sunlight * (0.1 + max(u_to_sun.y, 0.0)) + u_ambient) * vec3(0.11, 0.1, 0.07);
}

// The light on a surface. `sunlit` and `open_sky` are the shares of the sun and dome that it sees.
vec3 irradiance(vec3 normal, float sunlit, float open_sky) {
    float sky_share = open_sky * (0.7 + 0.3 * normal.y);
    return u_sunlight * max(dot(normal, u_to_sun), 0.0) * sunlit + mix(bounce(), u_ambient, sky_share);
}

// `light` from a point at `offset` from the eye, as it arrives.
vec3 through_haze(vec3 light, vec3 offset) {
    // In kilometres, whose squares still fit in mediump.
    vec3 offset_km = offset * 0.001;
    float distance_m = length(offset_km) * 1000.0;
    // The mean density along the way, in air that thins exponentially with height.
    float rise = clamp(offset.y / HAZE_SCALE_HEIGHT_M, -10.0, 10.0);
    float density = abs(rise) < 0.02 ? 1.0 - 0.5 * rise : (1.0 - exp(-rise)) / rise;
    float depth = u_haze.x * density * distance_m;
    // Thinner than real air at first, as a painter keeps the foreground crisp. Blue scatters most,
    // which turns far hills blue before it hides them.
    vec3 clear = exp(-depth * depth / (depth + 0.15) * vec3(0.7, 1.0, 1.4));
    clear *= 1.0 - smoothstep(0.6, 1.0, length(offset.xz * u_haze.y));
    return mix(dome(normalize(offset_km)), light, clear);
}
