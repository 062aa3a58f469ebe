#include "core/tile.glsl"
#include "core/cloud_map.glsl"

uniform vec3 u_deep;
uniform vec3 u_shallow;
// One over the clarity, the height of the waves, and the time as a share of its loop.
uniform vec3 u_water;

uniform sampler2D u_mirror;
uniform float u_has_mirror;
// The projections that the mirror and the mirrored clouds were drawn with, which may be a frame old.
uniform mat4 u_mirror_from_direction;
uniform mat4 u_mirror_clouds_from_direction;
uniform sampler2D u_mirror_clouds;

// The land that a reflected ray meets, and how much of the ray does.
vec4 mirrored_land(vec3 direction) {
    // A little higher than the ray, since the mirror is empty under the far shore.
    vec4 clip = u_mirror_from_direction * vec4(direction.x, abs(direction.y) + 0.006, direction.z, 0.0);
    vec4 land = read_level_0(u_mirror, clip.xy / max(clip.w, 0.01) * 0.5 + 0.5);
    return vec4(from_screen(land.rgb / max(land.a, 0.01)), land.a * u_has_mirror);
}

// One train of waves. `drift` is in whole repeats for each loop of the clock.
vec4 waves(vec2 position_m, float repeats, vec2 drift) {
    return texture2D(u_noise, position_m * (repeats / WRAP_M) + drift * u_water.z) * 2.0 - 1.0;
}

void main() {
    Terrain terrain = read_tile();
    terrain.sunlit *= shadow_factor(v_offset, up);
    vec2 position_m = u_eye.xz + v_offset.xz;
    float depth_m = -terrain.over_sea_m;
    vec3 view = normalize(v_offset * 0.01);

    vec4 swell = waves(position_m * vec2(1.0, 2.0), 67.0, vec2(1.0, 3.0));
    vec4 chop = waves(ROTATION * position_m, 107.0, vec2(-9.0, 5.0));
    vec4 ripples = waves(position_m * vec2(2.0, 1.0), 1201.0, vec2(17.0, -11.0));
    // Wind lies on the water in patches.
    float wind = u_water.y * (0.8 + 0.7 * noise(position_m, 7.0).x);
    vec2 slope = (swell.yz * 0.5 + chop.yz * ROTATION * 0.12 + ripples.yz * 0.4) * wind;
    vec3 normal = normalize(up - vec3(slope.x, 0.0, slope.y));

    vec3 mirrored = reflect(view, normal);
    vec4 land = mirrored_land(mix(view * vec3(1.0, -1.0, 1.0), mirrored, vec3(0.3, 0.5, 0.3)));
    // Far waves show mostly the faces that lean towards the eye, which mirror higher sky.
    mirrored = normalize(mirrored + up * (0.2 * wind - 2.0 * min(dot(mirrored, up), 0.0)));
    // Schlick 1994.
    float fresnel = 0.02 + 0.98 * pow(1.0 - clamp(dot(normal, -view) + 0.25 * wind, 0.0, 1.0), 5.0);
    vec2 near_lights = max(vec2(dot(mirrored, u_to_sun), dot(mirrored, u_to_fill)), 0.0);
    // Waves too small to see spread the glint.
    float unseen = smoothstep(0.2, 3.0, length(v_offset * 0.00001));
    near_lights = pow(near_lights, vec2(900.0)) * 14.0 * (1.0 - unseen) + pow(near_lights, vec2(60.0))
        * (0.6 + 8.0 * unseen);
    vec3 glint = sunlight * terrain.sunlit * near_lights.x + u_fill * u_glare.y * near_lights.y;
    #hook shelter(v_offset, up, 1.0, terrain.sunlit);
    #hook lamps(v_offset, up, normal, 0.2);
    vec3 daylight = graded(daylight_on_level(terrain.sunlit, terrain.open_sky));

    // Surf runs up the last metre of depth, and breaks into lace.
    float surge = sin(depth_m * 5.0 + u_water.z * 6.28319 * 40.0 + swell.x * 5.0);
    float froth = 0.25 * surge + 0.4 * ripples.x + 0.3 * chop.x + 0.75 - depth_m / (0.02 + u_water.y * 1.6);
    // Bubbles gather where a fine noise crosses zero, and spread from there as the froth thickens.
    vec4 bubbles = waves(ROTATION * position_m + ripples.yz, 809.0, vec2(3.0, 7.0));
    float lace = smoothstep(0.0, 0.35, 0.8 * froth - 0.1 - abs(bubbles.w) - 0.5 * abs(bubbles.x));
    // A thin line marks the water's very edge.
    float foam = max(lace, 1.0 - smoothstep(0.02, 0.06, depth_m + 0.04 * bubbles.w)) * min(u_water.y * 2.0, 0.85);

    // From the bed up: murk, the mirror, foam. The sum is premultiplied by `cover`.
    float murk = min(1.01 - 1.01 * exp(-max(depth_m, 0.0) * u_water.x), 1.0);
    // Rough water shows some sky even in the shade of a hill.
    vec4 clouds = read_clouds(u_mirror_clouds, u_mirror_clouds_from_direction, mirrored);
    vec3 sky = mix(dome(mirrored) + glint, clouds.rgb, clouds.a);
    #hook mirrored_sky(sky, v_offset, mirrored);
    vec3 deep = u_deep;
#ifdef PLANETS
    sky = mix(u_ambient * skylight + glint, sky, u_landed);
    // From high up, whole shelves are pale.
    deep = mix(deep, deep * 0.5 + u_shallow * 0.1, unseen * exp(-depth_m / 130.0));
    foam = max(foam, smoothstep(1.0, 1.04, terrain.climate.x + 0.15 * exp(-depth_m / 600.0) - 0.15 + 0.02 * swell.x)
        * 0.95);
#endif
    vec3 reflection = mix(sky, land.rgb, land.a * (1.0 - 0.5 * min(wind, 1.0)));
    #hook glint(reflection, vec3(1.0));
    vec3 light = mix(deep * daylight * murk, reflection, fresnel);
    light = mix(light, daylight * 0.8, foam);
    float cover = 1.0 - (1.0 - murk) * (1.0 - fresnel) * (1.0 - foam);
    // What is blended cannot be brighter than white, so a glint in clear water must cover the bed.
    cover = clamp(luminance(light), cover, 1.0);
    float shore = smoothstep(-0.01, 0.03, depth_m);
    // Water writes depth, so the sky is not drawn behind it. At the rim of the world there may be no bed there either.
    float rim = step(0.95, distance_fade(v_offset));
    write_colour(through_haze(light / cover, v_offset), max(cover * shore, rim));
    discard_other_faces();
}
