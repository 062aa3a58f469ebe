// The ground has already been drawn with this material's colours. Near the eye, this adds the rest.
#define MAPS_IN_BRANCH
#include "core/splat.glsl"
#include "features/materials/projection.glsl"
#ifdef MASKED
#include "features/overlays/mask.glsl"
#endif

// One for the zone that it covers. All are zero for the cliffs.
uniform vec4 u_zone;
// The eye's place within a repeat, which keeps the march precise, and the repeats in a metre.
uniform vec4 u_repeats;
// The distance at which it has faded out.
uniform float u_reach_m;

void main() {
    Terrain terrain = read_tile();
    Splat splat = splat_at(plane_position(u_axis, u_plane_eye, 1.0), terrain);
    float opacity = 1.0 - smoothstep(0.3, 1.0, length(v_offset / u_reach_m));
#ifdef MASKED
    float share = mask_cover(terrain, splat);
#else
    float is_cliff = 1.0 - dot(u_zone, u_zone);
    float share = dot(splat.zones, u_zone) + splat.cliff * is_cliff;
    opacity *= 1.0 - smoothstep(0.1, 0.3, max(terrain.paths.x, terrain.paths.y));
#endif
    MapPosition position = map_position(plane_position(u_axis, u_repeats.xyz, u_repeats.w));
    // Most pixels have some other surface. They can leave now, unless a later read needs its neighbours.
#if defined(MAP_GRADIENTS) && !defined(ATMOSPHERE)
    if (share < 0.1 || opacity <= 0.0) discard;
#endif

    mat3 axes = plane_axes(u_axis);
#ifdef TRIPLANAR
    add_triplanar(position, axes, u_repeats.w, terrain.normal, v_offset);
#else
    const mat3 LEVEL = mat3(1.0, 0.0, 0.0, 0.0, 0.0, 1.0, 0.0, 1.0, 0.0);
    add_planar(position, LEVEL, axes, u_repeats.w, terrain.normal, v_offset, 1.0);
#endif
    // Where two surfaces meet, the high parts of this one reach furthest.
    opacity *= smoothstep(0.45, 0.6, share * (0.62 + 0.9 * point.gloss_and_relief.z));

    float sunlit = terrain.sunlit * shadow_factor(v_offset, terrain.normal);
    vec3 light = lit_point(toned(splat.wet, splat.tone), terrain.normal, v_offset, sunlit, terrain.open_sky);
    write_colour(through_haze(light, v_offset), opacity * point.paint.a);
}
