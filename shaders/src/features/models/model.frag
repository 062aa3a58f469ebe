// A plain wall shows the steps of a shadow's edge far more than ground or leaves do.
#define HAS_STRAIGHT_EDGES
#include "features/materials/material.glsl"
#include "features/models/surface.glsl"
#ifdef TRIPLANAR
#include "features/materials/projection.glsl"
#endif
#ifdef BLENDED
#include "features/transparency/blending.glsl"
#endif

// Nothing is drawn this far over the eye or lower.
uniform float u_floor;
uniform float u_repeats_per_m;
// One in the mirror, where alpha tells land from sky.
uniform float u_least_alpha;

#ifdef HEAT_MAP
// From blue for none, by green and yellow, to red for 64. Alpha tells the count itself.
vec4 heat(float count) {
    float warmth = clamp(log2(1.0 + count) / log2(65.0), 0.0, 1.0) * 4.0;
    vec3 colour = mix(vec3(0.2, 0.27, 0.59), vec3(0.2, 0.59, 0.82), clamp(warmth, 0.0, 1.0));
    colour = mix(colour, vec3(0.35, 0.78, 0.51), clamp(warmth - 1.0, 0.0, 1.0));
    colour = mix(colour, vec3(0.94, 0.88, 0.31), clamp(warmth - 2.0, 0.0, 1.0));
    return vec4(mix(colour, vec3(0.88, 0.16, 0.16), clamp(warmth - 3.0, 0.0, 1.0)), count / 255.0);
}
#endif

void main() {
    vec3 normal = surface_normal();
#ifdef MAP_TRANSFORMS
    second_uv = v_second_uv;
#endif
#ifdef TRIPLANAR
    add_triplanar(map_position(v_place), model_axes(), u_repeats_per_m, normal, v_offset);
#else
    add_maps(v_place.xy, v_along_u.xyz, v_along_v.xyz, normal, v_offset, 1.0);
#endif

#ifdef EXPLICIT_LOD
    // A highlight that is narrower than a pixel would sparkle, so it widens as the normal turns (Tokuyoshi and Kaplanyan 2019).
    point.gloss_and_relief.x = max(point.gloss_and_relief.x, sqrt(min(length(fwidth(normal)), 0.5)));
#endif

    float to_sun = dot(normal, u_to_sun);
    float sunlit = clamp(v_along_u.w, 0.0, 1.0) * set_up_lighting(v_offset);
    if (to_sun > -0.04) sunlit *= shadow_factor(v_offset, normal * 2.2 * sqrt(max(1.0 - to_sun * to_sun, 0.0))
        + u_to_sun);
#ifdef UNLIT
    vec3 painted = pow(albedo_of(point.paint) * v_tint.rgb, vec3(1.0 / 2.2));
    vec3 light = from_screen(painted);
#else
    vec3 light = lit_point(v_tint.rgb, normal, v_offset, sunlit, v_along_v.w);
#endif
#ifdef BLENDED
    write_blended(light, albedo_of(point.paint) * v_tint.rgb, v_offset);
#else
    write_colour(through_haze(light, v_offset), 1.0);
#ifdef ALPHA_TEST
    // With multisampling, alpha smooths the cut edges.
    o_colour.a = clamp((point.paint.a - u_colour.a) * 4.0 / (1.01 - u_colour.a), u_least_alpha, 1.0);
#endif
#ifdef UNLIT
    // The tone curve stops just short of white.
    o_colour.rgb += max(painted - 0.971, 0.0) * haze_along(v_offset).transmittance;
#endif
#endif
#ifdef HEAT_MAP
    o_colour = heat(reads);
#endif

    // Pixels leave last, since the lighting's mipmapped reads need their neighbours.
#ifdef LOD_FADE
    fade_out(v_tint.a);
#endif
#ifdef ALPHA_TEST
#ifdef BLENDED
    if (point.paint.a >= u_colour.a) discard;
#else
    if (point.paint.a < u_colour.a) discard;
#endif
#endif
#ifdef CLIP_BELOW
    if (v_offset.y < u_floor) discard;
#endif
}
