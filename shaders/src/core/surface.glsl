// A surface of the ground, which is a pattern, an image or the colours of a material, and the light on it.

#include "core/splat.glsl"
#include "features/*/ground.glsl"

// What a surface's texture is. `BoundSurface` in the engine has the same numbers.
const float PATTERN = 0.0;
const float MATERIAL = 2.0;

// Surfaces add up here, by weight.
vec3 albedo;
vec3 bump;
// Sliding the textures about breaks up the grid of their repeats.
vec3 slide = vec3(0.0);

void slide_with(Splat splat) {
    slide = vec3(1.0, 0.2, splat.fine.x) * splat.fine.w * 0.25 + vec3(1.5, 2.0, -1.5) * splat.middle.w;
}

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

// The light that reaches the eye from ground of that colour. `lean` is added to its normal.
vec3 lit_ground(vec3 colour, vec3 lean, Terrain terrain) {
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
    return through_haze(graded(light), v_offset);
}
