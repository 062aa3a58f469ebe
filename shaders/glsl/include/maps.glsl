// A tile's maps. They share a texture: 257 rows of surface, then 129 of light beside paint.
#include "air.glsl"

uniform sampler2D u_tile;
#ifdef FADE
uniform sampler2D u_parent;
// The distance where the fade to the parent begins, one over its length, and the least fade.
uniform vec3 u_fade;
#endif

// From the eye.
varying vec3 v_offset;
// The place in the tile and in its parent.
varying vec4 v_uv;

const vec2 ATLAS = vec2(258.0, 386.0);
const float SHORE_RANGE_M = 256.0;

struct Terrain {
    vec3 normal;
    // -1 in a gully, 1 on a rib.
    float ribs;
    // Exact at the waterline, coarse far from it.
    float over_sea_m;
    float sunlit;
    float open_sky;
    // How much of the place is road, and how much river.
    vec2 ways;
};

vec4 surface_map(sampler2D tile, vec2 uv) {
    return texture2D(tile, (uv * 256.0 + 0.5) / ATLAS);
}

vec4 light_map(sampler2D tile, vec2 uv) {
    return texture2D(tile, (uv * 128.0 + vec2(0.5, 257.5)) / ATLAS);
}

// The painted share of each zone's surface. Painted cliff is added to all four.
vec4 paint_map() {
    return texture2D(u_tile, (clamp(v_uv.xy, 0.0, 1.0) * 128.0 + vec2(129.5, 257.5)) / ATLAS);
}

Terrain read_maps() {
    // Multisampling shades points outside the triangle, which must not reach the other map.
    vec4 uv = clamp(v_uv, 0.0, 1.0);
    vec4 surface = surface_map(u_tile, uv.xy);
    vec4 light = light_map(u_tile, uv.xy);
#ifdef FADE
    float fade = clamp((length(v_offset) - u_fade.x) * u_fade.y, u_fade.z, 1.0);
    surface = mix(surface, surface_map(u_parent, uv.zw), fade);
    light = mix(light, light_map(u_parent, uv.zw), fade);
#endif
    surface = surface * 2.0 - 1.0;
    return Terrain(
        vec3(surface.x, sqrt(max(1.0 - dot(surface.xy, surface.xy), 0.001)), surface.y),
        surface.z,
        surface.w * abs(surface.w) * SHORE_RANGE_M,
        // Wider than the sun's disc, to hide the steps of the map.
        smoothstep(-0.03, 0.03, u_to_sun.y - light.x) * past_clouds(v_offset),
        light.y,
        light.zw
    );
}
