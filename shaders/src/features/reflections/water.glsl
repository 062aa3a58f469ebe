// The light of a water's surface, which the sea shares with lakes and rivers.
#include "core/tile.glsl"
#include "core/cloud_map.glsl"
#include "features/reflections/foam.glsl"

uniform sampler2D u_mirror;
// The level that the mirror was drawn for, and how much of it shows.
uniform vec2 u_mirror_plane;
// The projections that the mirror and the mirrored clouds were drawn with, which may be a frame old.
uniform mat4 u_mirror_from_direction;
uniform mat4 u_mirror_clouds_from_direction;
uniform sampler2D u_mirror_clouds;

struct Water {
    float level_m;
    vec3 normal;
    // From 0 for a mirror to about 1 in a fresh breeze.
    float roughness;
    // The colour where the bed is out of sight, and how far that is so.
    vec3 deep;
    float murk;
    float foam;
};

// The land that a reflected ray meets, and how much of the ray does.
vec4 mirrored_land(vec3 direction, float level_m, float open_sky, vec3 daylight) {
    // A little higher than the ray, since the mirror is empty under the far shore.
    vec4 clip = u_mirror_from_direction * vec4(direction.x, abs(direction.y) + 0.006, direction.z, 0.0);
    vec4 land = read_level_0(u_mirror, clip.xy / max(clip.w, 0.01) * 0.5 + 0.5);
    // At another level the mirror is askew, which shows less the further away the water is. Where it will not do, the sky that is
    // not open is taken for a wooded skyline.
    float share = u_mirror_plane.y * (1.0 - smoothstep(1.0, 2.0, abs(level_m - u_mirror_plane.x) / (0.6 + length(v_offset * 0.015))));
    float skyline = smoothstep(0.0, 0.1, sqrt(max(1.0 - open_sky, 0.0)) - abs(dot(direction, up))) * (1.0 - share);
    vec3 light = from_screen(land.rgb / max(land.a, 0.01)) * land.a * share + (daylight * vec3(0.03, 0.05, 0.035) + 0.08 * u_ambient * skylight) * skyline;
    float cover = land.a * share + skyline;
    return vec4(light / max(cover, 0.01), cover);
}

// Its light, and how much of the bed that hides.
vec4 lit_water(Water water, Terrain terrain) {
    terrain.sunlit *= shadow_factor(v_offset, up);
    vec3 view = normalize(v_offset * 0.01);
    vec3 mirrored = reflect(view, water.normal);
    vec3 blurred = mix(view * vec3(1.0, -1.0, 1.0), mirrored, vec3(0.3, 0.5, 0.3));
    // Far waves show mostly the faces that lean towards the eye, which mirror higher sky.
    mirrored = normalize(mirrored + up * (0.2 * water.roughness - 2.0 * min(dot(mirrored, up), 0.0)));
    // Schlick 1994.
    float fresnel = 0.02 + 0.98 * pow(1.0 - clamp(dot(water.normal, -view) + 0.25 * water.roughness, 0.0, 1.0), 5.0);
    vec2 near_lights = max(vec2(dot(mirrored, u_to_sun), dot(mirrored, u_to_fill)), 0.0);
    // Waves too small to see spread the glint.
    float unseen = smoothstep(0.2, 3.0, length(v_offset * 0.00001));
    near_lights = pow(near_lights, vec2(900.0)) * 14.0 * (1.0 - unseen) + pow(near_lights, vec2(60.0)) * (0.6 + 8.0 * unseen);
    vec3 glint = sunlight * terrain.sunlit * near_lights.x + u_fill * u_glare.y * near_lights.y;
    #hook shelter(v_offset, up, 1.0, terrain.sunlit);
    #hook lamps(v_offset, up, water.normal, 0.2);
    vec3 daylight = graded(daylight_on_level(terrain.sunlit, terrain.open_sky));

    vec4 clouds = read_clouds(u_mirror_clouds, u_mirror_clouds_from_direction, mirrored);
    vec3 sky = mix(dome(mirrored) + glint, clouds.rgb, clouds.a);
    #hook mirrored_sky(sky, v_offset, mirrored);
#ifdef PLANETS
    sky = mix(u_ambient * skylight + glint, sky, u_landed);
#endif
    // Rough water shows some sky even in the shade of a hill.
    vec4 land = mirrored_land(blurred, water.level_m, terrain.open_sky, daylight);
    vec3 reflection = mix(sky, land.rgb, land.a * (1.0 - 0.5 * min(water.roughness, 1.0)));
    #hook glint(reflection, vec3(1.0));

    // From the bed up: murk, the mirror, foam. The sum is premultiplied by `cover`.
    vec3 light = mix(mix(water.deep * daylight * water.murk, reflection, fresnel), daylight * 0.8, water.foam);
    float cover = 1.0 - (1.0 - water.murk) * (1.0 - fresnel) * (1.0 - water.foam);
    // What is blended cannot be brighter than white, so a glint in clear water must cover the bed.
    cover = clamp(luminance(light), cover, 1.0);
    return vec4(through_haze(light / cover, v_offset), cover);
}

// How far water of so many clarities' depth hides its bed.
float murk_of(float clarities) {
    return min(1.01 - 1.01 * exp(-max(clarities, 0.0)), 1.0);
}
