// Which of the surfaces cover the ground at a place.
#include "core/planes.glsl"
#include "core/noise.glsl"

// The share of the ground at the last place that is the sea's beach, and so has no zone.
float beach = 0.0;

#include "features/*/splat.glsl"

// The three borders between the zones, and one over how far each wanders.
uniform vec3 u_borders_m;
uniform vec3 u_border_rates;
// The Y of the normal at which cliffs begin.
uniform float u_cliff_up;
uniform vec3 u_shallow;

struct Splat {
    // The shares of the four zones and of the cliff.
    vec4 zones;
    float cliff;
    // How much lighter the place is, and what the sea leaves of its colour.
    vec3 tone;
    vec3 wet;
    // Noise at three scales.
    vec4 middle;
    vec4 fine;
    vec4 grit;
};

Splat splat_at(vec3 position, Terrain terrain) {
    vec4 broad = noise(position.xz, 5.0);
    vec4 middle = noise(ROTATION * position.xz, 9.0);
    vec4 fine = noise(position.xz, 509.0);
#ifdef DISTANT
    const vec4 grit = vec4(0.0);
#else
    // Sheared by the height, so that it does not streak down cliffs.
    vec4 grit = noise(position.xz + position.y * vec2(0.7, -0.6), 7001.0);
#endif

    // Beaches are narrow, so near the sea the map knows better than the vertices. From orbit it always does.
    float inland = smoothstep(10.0, 40.0, abs(terrain.over_sea_m) - (u_shore_m.x - 256.0) * 0.8);
    float height_m = mix(u_sea.x + terrain.over_sea_m, position.y, inland);
    // Snow and scree reach down the gullies, and on the side away from the sun.
    float wander = broad.x * 0.5 + middle.x * 0.45 + fine.x * 0.15 + grit.x * 0.1 - terrain.ribs * 0.7;
    // Towards the poles, every border sinks to the sea.
    vec3 borders_m = mix(u_borders_m, vec3(u_sea.x), terrain.climate.x * step(u_borders_m, vec3(99999.0)));
    // From orbit, the patches of a border run together.
    float blur = 0.1;
#ifdef PLANETS
    blur += 0.7 * smoothstep(0.2, 6.0, length(v_offset * 0.00001));
#endif
    vec3 above = smoothstep(-blur, blur, (height_m - borders_m) * u_border_rates + wander + terrain.climate.z);
    above.y *= above.x;
    above.x = max(above.x * smoothstep(-0.13, 0.13, terrain.climate.y + 0.06 * wander), above.y);
    above.z *= above.y;
    float ledges = dot(terrain.normal, up) + middle.w * 0.07 + fine.w * 0.05 + grit.x * 0.045 - terrain.ribs * 0.05;
    float cliff = 1.0 - smoothstep(-0.016, 0.016, ledges - u_cliff_up);
    vec4 zones = (vec4(1.0, above) - vec4(above, 0.0)) * (1.0 - cliff);
    #hook splat_weights(zones, cliff, terrain, middle, fine, grit);

    // Dark growth and stains gather in the gullies, and wide stretches are warmer or cooler.
    float exposed = smoothstep(-0.2, 0.1, broad.w * 0.6 + middle.x * 0.55 + fine.w * 0.2 + terrain.ribs * 0.6);
    float warmth = (broad.x + middle.w * 0.6) * (1.0 - 0.7 * cliff);
    vec3 tone = exposed * 0.3 - 0.14 + middle.w * 0.1 + fine.x * 0.08 + grit.x * 0.12 + warmth * vec3(0.1, 0.06, 0.04);
    vec3 wet = vec3(1.0);
#ifdef PLANETS
    // Steppe pales towards the deserts, and forest darkens away from them.
    float dry = 1.0 - smoothstep(0.0, 0.45, terrain.climate.y);
    tone += terrain.climate.z * vec3(0.42, 0.45, 0.5) + zones.y * (dry * vec3(0.6, 0.42, 0.3) - 0.14);
#endif
    if (u_sea.y > 0.0) {
        wet *= mix(0.6, 1.0, smoothstep(0.1, 0.7, terrain.over_sea_m + fine.x * 0.3));
        wet *= mix(u_shallow, vec3(1.0), exp(min(terrain.over_sea_m, 0.0) * u_sea.y * 5.0));
    }
    return Splat(zones, cliff, tone, wet, middle, fine, grit);
}

// A image's or a material's colours, as the place changes them.
vec3 toned(vec3 albedo, vec3 tone) {
    return albedo * (1.0 + 0.8 * tone);
}
