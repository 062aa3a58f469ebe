// Generated plants and rocks, and the impostors of anything.
// Most of a plant's pixels are cut away, so they leave before they are lit. A planet's air reads mipmaps, and rules that out.
#ifndef ATMOSPHERE
#define DISCARDS_EARLY
#endif
#include "core/lighting.glsl"
#include "core/lod_fade.glsl"
#include "features/shadows/casting.glsl"
#include "features/plants/atlas.glsl"
#include "features/plants/varyings.glsl"

// The leaves, or an impostor's maps.
uniform sampler2D u_cutout;
// The colour of the leaves, and how much light they pass.
uniform vec4 u_leaf;
// One in the mirror, where alpha tells land from sky.
uniform float u_least_alpha;

vec3 albedo;
vec3 normal;
float exposure;
float thinness;

#ifdef IMPOSTOR
uniform sampler2D u_tile;
uniform float u_pixel_m;

// The four frames around the viewer's direction, blended, from one half of the maps.
vec4 blended_views(float top) {
    vec2 past = fract(v_shading.zw);
    vec2 place = (v_shading.xy + v_shading.zw - past + vec2(0.0, top)) / 8.0;
    vec4 low = mix(texture2D(u_cutout, place), texture2D(u_cutout, place + vec2(0.125, 0.0)), past.x);
    return mix(low, mix(texture2D(u_cutout, place + vec2(0.0, 0.125)), texture2D(u_cutout, place + 0.125), past.x),
        past.y);
}

// Returns its cover.
float read_surface() {
#ifdef SHADOW_CASTER
    // The sun does not move about as the eye does, so the nearest frame will do.
    vec4 paint = texture2D(u_cutout, (v_shading.xy + floor(v_shading.zw + 0.5)) / 8.0);
    vec4 shape = paint;
#else
    vec4 paint = blended_views(0.0);
    vec4 shape = blended_views(4.0) / (paint.a + 0.002);
#endif
    albedo = paint.rgb / (paint.a + 0.002);
    albedo *= albedo;
    normal = mat3(v_across.xyz, cross(v_normal, v_across.xyz), v_normal) * (shape.xyz * 2.0 - 1.0);
    exposure = shape.w;
    thinness = u_leaf.w;
    // Small mipmaps spread a thin tree out, and it would vanish.
    float cover = paint.a * (0.85 + 5.0 * u_pixel_m * length(v_offset) / v_across.w);
    // At the top they take in the foot of the next frame.
    return cover * step(v_shading.y, 0.955);
}
#else
uniform sampler2D u_grain;
uniform vec3 u_bark;
// Negative while a small impostor atlas is drawn. Its mipmaps would thin the leaves until they are cut away.
uniform float u_mip_bias;

float read_surface() {
#ifdef IMPOSTOR_ATLAS
    vec4 leaves = texture2D(u_cutout, v_shading.xy, u_mip_bias);
#else
    vec4 leaves = texture2D(u_cutout, v_shading.xy);
#endif
    vec4 grain = texture2D(u_grain, v_shading.xy) * 2.0 - 1.0;
    exposure = v_shading.z;
    normal = normalize(v_normal);
    if (v_shading.w > 0.0) {
        albedo = u_leaf.rgb * v_shading.w * (0.1 + 1.7 * leaves.r);
        thinness = u_leaf.w;
        return leaves.a * 0.95;
    }
    albedo = u_bark * exp(1.2 * grain.x + 0.8 * grain.w);
    normal -= vec3(grain.y, 0.6 * (grain.y - grain.z), grain.z) * 1.1;
    thinness = 0.0;
    return 1.0;
}
#endif

void cut_out(float cover) {
    if (cover < 0.35) discard;
    fade_out(v_state.x);
}

void main() {
    float cover = read_surface();
#ifdef DISCARDS_EARLY
    cut_out(cover);
#endif
#if !defined(IMPOSTOR_ATLAS) && !defined(SHADOW_CASTER)
    float sunlit = set_up_lighting(v_offset);
    Haze haze = haze_along(v_offset);
#endif
#ifndef DISCARDS_EARLY
    cut_out(cover);
#endif
#ifdef IMPOSTOR_ATLAS
    o_colour = atlas_texel(albedo, normalize(normal), exposure);
#else
#ifdef SHADOW_CASTER
    o_colour = cast_depth(v_offset);
#else
#ifdef IMPOSTOR
    vec2 light = read_level_0(u_tile, (v_state.yz * 128.0 + vec2(0.5, 257.5)) / vec2(258.0, 451.0)).xy;
    sunlit *= smoothstep(-0.03, 0.03, dot(up, u_to_sun) - light.x);
    float open_sky = light.y;
    // Its own shadow is as flat as it is, so it asks from its sunward side, and its exposure tells the rest.
    float passed = shadow_factor(v_offset + u_to_sun * v_across.w * 0.35, u_to_sun)
        * mix(1.0, smoothstep(0.0, 1.3, exposure * (0.9 + 0.6 * dot(normal, u_to_sun))), thinness);
#else
    sunlit *= v_state.y;
    float open_sky = v_state.z;
    float passed = shadow_factor(v_offset, u_to_sun * 3.0 + normal * (2.0 - 2.0 * thinness));
#endif
    // Beyond the shadows' reach, its neighbours are taken to shade its lower part.
    sunlit *= passed * mix(1.0, smoothstep(-0.2, 0.8, v_state.w), beyond_shadows * thinness);
    // Leaves face every way, so light wraps around a crown, and shines through it from behind.
    normal = normalize(normal);
    // Leaves lie open to the sky, whichever way their crown faces.
    vec3 face = thinness > 0.0 ? up : normal;
    float roughness = 1.0;
    albedo *= v_tint;
    // A crown's own shade is in its exposure already.
    #hook shelter(v_offset, face, thinness > 0.0 ? 0.6 : 1.0, sunlit);
    #hook surface(v_offset, normal, albedo, normal, roughness);
    #hook lamps(v_offset, face, normal * (1.0 - 0.6 * min(thinness, 1.0)), 1.0);
    float behind = max(dot(normalize(v_offset), u_to_sun), 0.0);
    vec3 light_in = shade(Surface(vec3(0.5 + 0.5 * exposure), normal, sunlit * (1.0 - 0.25 * thinness), open_sky
        * exposure, 1.0));
    light_in += sunlight * thinness * (sunlit * (0.1 + 0.4 * behind * behind * behind) * vec3(1.1, 1.0, 0.55) + 0.015
        * open_sky * exposure * step(0.0, dot(up, u_to_sun)));
    // The dome shines through too, or a wood in the shade would be one flat black.
    vec3 dome_light = u_ambient * skylight;
    #hook ambient(dome_light);
    light_in += dome_light * thinness * open_sky * exposure * v_state.w * (0.85 - 0.8 * sunlit);
    // With multisampling, alpha smooths the cut edges.
    write_colour(graded(albedo * light_in) * haze.transmittance + haze.inscatter, clamp(cover * 4.0 - 1.1, u_least_alpha, 1.0));
#endif
#endif
}
