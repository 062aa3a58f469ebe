#define CLOUD_STEPS 32
#include "core/clouds.glsl"
#include "core/splat.glsl"
#include "features/*/ground.glsl"

uniform sampler2D u_zone0;
uniform sampler2D u_zone1;
uniform sampler2D u_zone2;
#ifdef EIGHT_SAMPLERS
#define u_zone3 u_noise
#else
uniform sampler2D u_zone3;
#endif
uniform sampler2D u_cliff;
// For the four zones and the cliff: two colours, each with the repeats per metre of one of the two scales.
// A pattern goes from the dark colour to the light one. An image has its mean colour and its tint there.
uniform vec4 u_dark[5];
uniform vec4 u_light[5];
// What each of those five textures is.
uniform vec4 u_zone_kinds;
uniform float u_cliff_kind;
const float PATTERN = 0.0;
const float MATERIAL = 2.0;

// Surfaces add up here, by weight.
vec3 albedo;
vec3 bump;
// Sliding the textures about breaks up the grid of their repeats.
vec3 slide = vec3(0.0);

// Adds a surface, projected on the plane of the axes `u` and `v`. It is read at two scales that
// do not line up, which hides its repeats and keeps detail in it far away.
void add_surface(sampler2D map, vec4 dark, vec4 light, float kind, vec3 position, vec3 u, vec3 v, vec3 tone,
    float weight) {
    if (weight < 0.004) return;
    float is_material = float(kind == MATERIAL);
    // A material must lie just where its relief does.
    position += slide * (1.0 - is_material);
    vec2 place = vec2(dot(position, u), dot(position, v));
    // Beds of rock must stay level, so only the top view is turned.
    mat2 rotation = v.y == 0.0 ? ROTATION : mat2(5.0);
    vec4 near = texture2D(map, place * dark.w);
    // A material's second scale is free to slide, and must, or a far cliff would show its grid.
    vec2 far_place = mix(place, -place - slide.xy * 14.0, is_material);
    vec4 far = texture2D(map, rotation * far_place * light.w);
    if (kind != PATTERN) {
        float patches = dot(far.rgb, far.rgb) / (0.001 + dot(dark.rgb, vec3(1.0)));
        // Only as its detail pass fades does a material take these on.
        float share = kind != MATERIAL ? 0.3 : 0.7 * smoothstep(4.0, 16.0, length(v_offset * dark.w));
        vec3 tint = light.rgb * mix(1.0, patches, share);
        // A cubic near the power of 2.2, which costs too much seven times a pixel.
        albedo += toned(near.rgb * near.rgb * (0.7 + 0.3 * near.rgb) * tint, tone) * weight;
        return;
    }
    vec3 lightness = clamp(0.8 * near.r + 0.6 * far.r - 0.15 + tone, 0.0, 1.15);
    // Hollows are darker, so that relief shows in the shade too.
    albedo += mix(dark.rgb, light.rgb, lightness * lightness * (0.6 + 0.8 * near.a)) * weight;
    vec2 slope = near.gb * 2.0 - 1.0 + (far.gb * 2.0 - 1.0) * rotation * (v.y == 0.0 ? 0.06 : 0.24);
    bump -= (u * slope.x + v * slope.y) * weight;
}

// Lays all the surfaces at a place of a projection plane. `plane_normal` is in that projection plane's axes, as `bump`
// will be.
void splat_ground(vec3 position, vec3 plane_normal, Terrain terrain) {
    const vec3 X = vec3(1.0, 0.0, 0.0);
    const vec3 UP = vec3(0.0, -1.0, 0.0);
    const vec3 Z = vec3(0.0, 0.0, 1.0);
    albedo = bump = vec3(0.0);
    Splat splat = splat_at(position, terrain);
    vec4 middle = splat.middle;
    vec4 fine = splat.fine;
    vec4 grit = splat.grit;
    float cliff = splat.cliff;

    slide = vec3(fine.w, 0.2 * fine.w, fine.w * fine.x) * 0.25 + vec3(1.5, 2.0, -1.5) * middle.w;
    add_surface(u_zone0, u_dark[0], u_light[0], u_zone_kinds.x, position, X, Z, splat.tone, splat.zones.x);
    add_surface(u_zone1, u_dark[1], u_light[1], u_zone_kinds.y, position, X, Z, splat.tone, splat.zones.y);
    add_surface(u_zone2, u_dark[2], u_light[2], u_zone_kinds.z, position, X, Z, splat.tone, splat.zones.z);
    add_surface(u_zone3, u_dark[3], u_light[3], u_zone_kinds.w, position, X, Z, splat.tone, splat.zones.w);

    // Triplanar, favouring the sides: a cliff is never level.
    vec3 facing = plane_normal * plane_normal * vec3(1.0, 0.4, 1.0);
    facing *= facing;
    facing *= cliff / (facing.x + facing.y + facing.z);
    // A material is never mirrored, as `projection_plane` has it.
    vec3 side = u_cliff_kind != MATERIAL ? vec3(1.0) : sign(plane_normal) * vec3(-1.0, 1.0, 1.0);
    add_surface(u_cliff, u_dark[4], u_light[4], u_cliff_kind, position, Z * side.x, UP, splat.tone, facing.x);
    add_surface(u_cliff, u_dark[4], u_light[4], u_cliff_kind, position, X, Z, splat.tone, facing.y);
    add_surface(u_cliff, u_dark[4], u_light[4], u_cliff_kind, position, X * side.z, UP, splat.tone, facing.z);

    #hook ground_albedo(albedo, bump, position, terrain, splat);
    albedo *= splat.wet;
    bump -= vec3(middle.yz * ROTATION * 0.06 * cliff + fine.yz * (0.06 + 0.3 * cliff) + grit.yz * 0.5 * cliff, 0.0).xzy;
}

void main() {
    Terrain terrain = read_tile();
    terrain.sunlit *= shadow_factor(v_offset, terrain.normal);
    vec3 colour = vec3(0.0);
    vec3 lean = vec3(0.0);
    vec3 axis = u_axis;
    vec3 weights = plane_weights();
    // All but a few pixels take one turn.
    for (int pass = 0; pass < PLANES; pass++) {
        mat3 axes = plane_axes(axis);
        splat_ground(plane_position(axis, u_plane_eye, 1.0), terrain.normal * axes, terrain);
        colour += albedo * dot(weights, axis);
        lean += axes * bump * dot(weights, axis);
        weights *= 1.0 - axis;
        axis = axis.yzx;
        if (weights == vec3(0.0)) break;
    }
    #hook ground_surface(colour, lean, terrain);
    vec3 normal = normalize(terrain.normal + lean - terrain.normal * dot(lean, terrain.normal));
    vec3 light = shade(Surface(colour, normal, terrain.sunlit, terrain.open_sky, 1.0));
    #hook ground_light(light, terrain);
    light = through_haze(light, v_offset);
#ifndef PLANETS
    // The last hills give way to the clouds behind them. They stay opaque, so no other hill shows through.
    vec3 direction = normalize(v_offset * 0.001);
    float faded = distance_fade(v_offset);
    if (faded > 0.0 && direction.y > 0.0) {
        vec3 air = dome(direction);
        light += (clouded(direction, air, air) - air) * faded * faded;
    }
#endif
    write_colour(light, 1.0);
}
