#include "features/reflections/water.glsl"
#include "features/sea/swell.glsl"

uniform vec3 u_deep;
uniform vec3 u_shallow;
// One over the clarity, the strength of the waves, the time as a share of its loop, and the height of the swell.
uniform vec4 u_water;

void main() {
    Terrain terrain = read_tile();
    vec2 position_m = u_eye.xz + v_offset.xz;
    float depth_m = -terrain.over_sea_m;
    float distance_km = length(v_offset * 0.001);

    vec4 sea = waves(position_m * vec2(1.0, 2.0), 67.0, vec2(1.0, 3.0) * u_water.z);
    vec4 chop = waves(ROTATION * position_m, 107.0, vec2(-9.0, 5.0) * u_water.z);
    vec4 ripples = waves(position_m * vec2(2.0, 1.0), 1201.0, vec2(17.0, -11.0) * u_water.z);
    // Wind lies on the water in patches.
    float wind = u_water.y * (0.8 + 0.7 * noise(position_m, 7.0).x);
    vec2 slope = (sea.yz * 0.5 + chop.yz * ROTATION * 0.12 + ripples.yz * 0.4) * wind;
    float froth = 0.0;
#ifdef SWELL
    // From afar its crests would alias, and show their repeat.
    vec3 swell = swell_at(position_m, u_water.z) * shoaled(depth_m) * (1.0 - smoothstep(0.3, 1.5, distance_km));
    slope += swell.yz * u_water.w * 1.5;
    // The highest crests break in a strong wind.
    froth = swell.x + 1.4 * u_water.y - 1.35;
#endif

    // Each wave breaks as it shoals, and leaves a lace behind it that thins until the next.
    float surf = 1.0 - depth_m / (0.02 + u_water.y * 3.0);
    float since = fract(depth_m / (0.3 + u_water.y * 1.5) + u_water.z * 34.0 + sea.x * 0.9);
    float breaker = smoothstep(0.0, 0.08, since) * (1.0 - since) * (1.0 - since);
    // Far away those lines are under a pixel wide, so they give way to their mean.
    froth = max(froth, min(surf * 2.0, 0.25) + surf * mix(breaker, 0.3, smoothstep(0.1, 0.5, distance_km))) + 0.4 * ripples.x + 0.3 * chop.x;
    vec4 bubbles = waves(ROTATION * position_m + ripples.yz, 809.0, vec2(3.0, 7.0) * u_water.z);
    // The swash runs up the beach and back, with a thin line at its edge.
    depth_m -= u_water.y * 0.12 * (1.0 + sin(6.28319 * (u_water.z * 34.0 + sea.x * 0.9)));
    float edge = (1.0 - smoothstep(0.02, 0.06, depth_m + 0.04 * bubbles.w)) * (1.0 - smoothstep(0.03, 0.15, distance_km));
    float foam = max(lace(froth, bubbles), edge) * min(u_water.y * 2.0, 0.85) / (1.0 + distance_km);

    vec3 deep = u_deep;
#ifdef PLANETS
    // From high up, whole shelves are pale.
    deep = mix(deep, deep * 0.5 + u_shallow * 0.1, smoothstep(20.0, 300.0, distance_km) * exp(-depth_m / 130.0));
    foam = max(foam, smoothstep(1.0, 1.04, terrain.climate.x + 0.15 * exp(-depth_m / 600.0) - 0.15 + 0.02 * sea.x) * 0.95);
#endif
    vec3 normal = normalize(up - vec3(slope.x, 0.0, slope.y));
    vec4 water = lit_water(Water(u_sea.x, normal, wind, deep, murk_of(depth_m * u_water.x), foam), terrain);
    // Water writes depth, so the sky is not drawn behind it. At the rim of the world there may be no bed there either.
    float rim = step(0.95, distance_fade(v_offset));
    write_colour(water.rgb, max(water.a * smoothstep(-0.01, 0.03, depth_m), rim));
    discard_other_faces();
}
