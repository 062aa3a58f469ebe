// Roads and rivers, which are drawn as part of the ground: so they lie on it at any level of detail.
#include "maps.glsl"
#include "noise.glsl"

uniform vec3 u_road;
// The colour of deep water, and the time as a share of its loop.
uniform vec4 u_river;

// `fine` and `grit` are noise at two scales.
vec3 with_road(vec3 albedo, float cover, vec2 position_m, vec4 fine, vec4 grit) {
    // The map is blurred across the road, so its values tell the verge from the ruts and the crown.
    float edge = smoothstep(0.3, 0.55, cover * (1.0 + 0.3 * grit.x + 0.4 * fine.w));
    float ruts = smoothstep(0.55, 0.8, cover) - 0.6 * smoothstep(0.85, 1.0, cover + 0.1 * fine.x);
    float gravel = noise(TURN * position_m, 5003.0).w;
    return mix(albedo, u_road * (0.72 + 0.25 * ruts + 0.16 * grit.w + 0.3 * fine.x + 0.35 * gravel), edge);
}

// `bed` is the light from the ground that is there.
vec3 with_river(vec3 bed, Terrain terrain, vec2 position_m, float depth) {
    vec4 swirl = texture2D(u_noise, TURN * position_m * (131.0 / WRAP_M) + vec2(7.0, 4.0) * u_river.w) * 2.0 - 1.0;
    vec4 ripples = texture2D(u_noise, position_m * (2003.0 / WRAP_M) + vec2(-23.0, 31.0) * u_river.w) * 2.0 - 1.0;
    // Steep water is rough, and breaks.
    float fall = length(cross(terrain.normal, up)) * depth;
    vec2 slope = (swirl.yz * TURN * 0.025 + ripples.yz * 0.12) * (1.0 + 9.0 * fall);
    vec3 normal = normalize(up - vec3(slope.x, 0.0, slope.y));
    vec3 view = normalize(v_offset * 0.01);
    vec3 mirrored = reflect(view, normal);
    mirrored.y = abs(mirrored.y);

    vec3 daylight = irradiance(up, terrain.sunlit, terrain.open_sky);
    // The sky that is not open is land, which a low reflection meets instead.
    float land = 1.0 - smoothstep(-0.07, 0.07, mirrored.y + 0.1 * swirl.x - 0.75 * sqrt(1.0 - terrain.open_sky));
    vec3 glint = sunlight * terrain.sunlit * pow(max(dot(mirrored, u_to_sun), 0.0), 400.0) * 6.0;
    // Clouds are left out, but for making it paler.
    vec3 sky = mix(dome(normalize(mirrored)), u_ambient + 0.3 * u_sunlight, 0.12) * skylight;
    vec3 reflection = mix(sky + glint, daylight * vec3(0.022, 0.05, 0.05), 0.92 * land);
    // Schlick 1994, with a floor that keeps a river bright from above.
    float fresnel = 0.08 + 0.05 * swirl.w + 0.85 * pow(1.0 - clamp(dot(normal, -view), 0.0, 1.0), 5.0);
    vec3 light = mix(mix(bed * 0.55, u_river.rgb * daylight, depth * (0.8 + 0.2 * swirl.x)), reflection, fresnel);
    float foam = smoothstep(0.55, 1.0, 2.6 * min(fall, 0.25) + 0.5 * ripples.x + 0.35 * swirl.x);
    return mix(light, daylight * 0.75, foam);
}
