#ifdef DISTANT
// The soft edge of a shadow would be under a pixel wide.
#undef SOFT_SHADOWS
#endif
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
    bool is_needed = weight > 0.004;
    weight *= float(is_needed);
#ifdef GROUND_MATERIALS
    float is_material = float(kind == MATERIAL);
#else
    const float is_material = 0.0;
#endif
    // A material must lie just where its relief does.
    position += slide * (1.0 - is_material);
    vec2 place = vec2(dot(position, u), dot(position, v));
    // Beds of rock must stay level, so only the top view is turned.
    mat2 rotation = v.y == 0.0 ? ROTATION : mat2(5.0);
    // A material's second scale is free to slide, and must, or a far cliff would show its grid.
    vec2 far_place = mix(place, -place - slide.xy * 14.0, is_material);
#ifdef SUBMERGED
    vec4 far = vec4(0.5);
#else
    vec4 far = read_if(is_needed, map, rotation * far_place * light.w);
#endif
#ifdef DISTANT
    // A pattern's tone and slopes have a mean of one half. Its relief has that of the other scale.
    vec4 near = vec4(vec3(0.5), far.a);
#else
    vec4 near = read_if(is_needed, map, place * dark.w);
#endif
#ifdef GROUND_MATERIALS
    if (kind != PATTERN) {
#ifdef SUBMERGED
        float patches = 1.0;
#else
        float patches = dot(far.rgb, far.rgb) / (0.001 + dot(dark.rgb, vec3(1.0)));
#endif
        // Only as its detail pass fades does a material take these on.
        float share = kind != MATERIAL ? 0.3 : 0.7 * smoothstep(4.0, 16.0, length(v_offset * dark.w));
        vec3 tint = light.rgb * mix(1.0, patches, share);
#ifdef DISTANT
        tint *= dark.rgb;
#else
        // A cubic near the power of 2.2, which costs too much seven times a pixel.
        tint *= near.rgb * near.rgb * (0.7 + 0.3 * near.rgb);
#endif
        albedo += toned(tint, tone) * weight;
        return;
    }
#endif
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

// Adds the ground as the projection plane along `axis` has it.
void add_plane(vec3 axis, float weight, Terrain terrain, inout vec3 colour, inout vec3 lean) {
    mat3 axes = plane_axes(axis);
    splat_ground(plane_position(axis, u_plane_eye, 1.0), terrain.normal * axes, terrain);
    colour += albedo * weight;
    lean += axes * bump * weight;
}

void main() {
    Terrain terrain = read_tile();
#ifndef SUBMERGED
    terrain.sunlit *= shadow_factor(v_offset, terrain.normal);
#endif
    vec3 colour = vec3(0.0);
    vec3 lean = vec3(0.0);
#ifdef CUBE_EDGE
    vec3 axis = u_axis;
    vec3 weights = plane_weights();
    // Leaving this loop early would have Direct3D read only level 0 in it.
    for (int plane = 0; plane < 3; plane++) {
        add_plane(axis, dot(weights, axis), terrain, colour, lean);
        axis = axis.yzx;
    }
#else
    add_plane(u_axis, 1.0, terrain, colour, lean);
#endif
#ifndef SUBMERGED
    #hook ground_surface(colour, lean, terrain);
#endif
    vec3 normal = normalize(terrain.normal + lean - terrain.normal * dot(lean, terrain.normal));
#ifndef SUBMERGED
    float roughness = 1.0;
    #hook shelter(v_offset, terrain.normal, 1.0, terrain.sunlit);
    #hook surface(v_offset, terrain.normal, colour, normal, roughness);
    #hook lamps(v_offset, terrain.normal, normal, roughness);
#endif
    vec3 light = shade(Surface(colour, normal, terrain.sunlit, terrain.open_sky, 1.0));
    #hook sheen(light, v_offset, normal);
    #hook ground_light(light, terrain);
    write_colour(through_haze(graded(light), v_offset), 1.0);
    discard_other_faces();
}
