// A tile's maps. They share a texture: 257 rows of surface, then 129 of light beside paint,
// and the two halves of the canopy side by side.
#include "core/patch_options.glsl"
#include "core/lighting.glsl"

uniform sampler2D u_tile;
#ifdef PARENT_FADE
uniform sampler2D u_parent;
// The distance where the fade to the parent begins, one over its length, and the least fade.
uniform vec3 u_fade;
#endif

// From the eye.
varying vec3 v_offset;
// The place in the tile and in its parent.
varying vec4 v_uv;
// Of the ground, even where it has been raised to the sea.
varying float v_height;

const vec2 ATLAS = vec2(258.0, 451.0);

// The heights over the sea that the tile's map can hold, and its parent's.
uniform vec2 u_shore_m;
// The level that those count from, and one over the water's clarity; zero without a sea.
uniform vec2 u_sea;

#ifdef PLANETS
// The way of the columns on the tile's face of the cube.
uniform vec3 u_across;
// The axis of that face.
uniform vec3 u_axis;
#endif
#ifdef GPU_HEIGHTS
varying vec4 v_relief;
#endif

struct Terrain {
    vec3 normal;
    // -1 in a gully, 1 on a rib.
    float ribs;
    // Exact at the waterline, coarse far from it.
    float over_sea_m;
    float sunlit;
    float open_sky;
    // How much of the place is road, and how much a painted river.
    vec2 paths;
    // As `climate_at` gives it.
    vec3 climate;
    // The place in the tile and in its parent, and how far the tile has faded into that parent.
    vec4 uv;
    float parent_share;
};

#include "features/*/tile.glsl"

vec4 read_atlas(sampler2D tile, vec2 texel) {
#ifdef GPU_HEIGHTS
    // The tile is of other ground than the vertices have found.
    return vec4(0.0);
#else
    return read_level_0(tile, texel / ATLAS);
#endif
}

vec4 surface_map(sampler2D tile, vec2 uv, float shore_m) {
    vec4 texel = read_atlas(tile, uv * 256.0 + 0.5) * 2.0 - 1.0;
    return vec4(texel.xyz, texel.w * abs(texel.w) * shore_m);
}

vec4 light_map(sampler2D tile, vec2 uv) {
    return read_atlas(tile, uv * 128.0 + vec2(0.5, 257.5));
}

Terrain read_tile() {
    // Multisampling shades points outside the triangle, which must not reach the other map.
    vec4 uv = clamp(v_uv, 0.0, 1.0);
    vec4 surface = surface_map(u_tile, uv.xy, u_shore_m.x);
    vec4 light = light_map(u_tile, uv.xy);
    float fade = 0.0;
#ifdef PARENT_FADE
    fade = clamp((length(v_offset) - u_fade.x) * u_fade.y, u_fade.z, 1.0);
    surface = mix(surface, surface_map(u_parent, uv.zw, u_shore_m.y), fade);
    light = mix(light, light_map(u_parent, uv.zw), fade);
#endif
    // Underfoot the map's steps would show in the surf, and the vertices know better.
    surface.w = mix(v_height - u_sea.x, surface.w, smoothstep(0.06, 0.2, length(v_offset * 0.001)));
    float passed = set_up_lighting(v_offset);
    vec3 normal = vec3(surface.x, sqrt(max(1.0 - dot(surface.xy, surface.xy), 0.001)), surface.y);
    vec3 climate = vec3(0.0, 1.0, 0.0);
#ifdef PLANETS
    vec3 down = normalize(cross(u_across, up));
    normal = mat3(cross(up, down), up, down) * normal;
    climate = climate_at(up);
#endif
#ifdef GPU_HEIGHTS
    normal = normalize(v_relief.xyz);
    surface.zw = vec2(v_relief.w, v_height - u_sea.x);
    light = vec4(0.0, 1.0, 0.0, 0.0);
#endif
    #hook light_map(light);
    // Wider than the sun's disc, to hide the steps of the map.
    float sunlit = smoothstep(-0.03, 0.03, dot(up, u_to_sun) - light.x) * passed;
    return Terrain(normal, surface.z, surface.w, sunlit, light.y, light.zw, climate, uv, fade);
}

// A fixed mesh is drawn a face of the cube at a time, and its triangles reach over the edges. This must come after all
// mipmapped reads.
void discard_other_faces() {
#ifdef FIXED_MESH
    vec3 facing = abs(in_planet(up));
    if (dot(facing, u_axis) < 0.999 * max(facing.x, max(facing.y, facing.z))) discard;
#endif
}
