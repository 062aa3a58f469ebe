// A material at one pixel: what it is there, and the light that it sends to the eye.
#include "core/lighting.glsl"
#include "features/materials/colour_map.glsl"

// How many times the height map has been read.
float reads = 0.0;

#ifdef TRIPLANAR
#define MAPS_IN_BRANCH
#endif
// A shader defines `MAPS_IN_BRANCH` if it would like to read the maps where only some pixels are running. Where the
// context allows that, they are read by `map_gradients`.
#if defined(MAPS_IN_BRANCH) && defined(EXPLICIT_LOD)
#define MAP_GRADIENTS
#endif

// The screen-space derivatives of the place in the maps, along X and along Y.
vec4 map_gradients;
// Has the maps read at a sharper level than their derivatives ask for.
float mip_bias;

vec4 read_map(sampler2D map, vec2 uv) {
#ifdef MAP_GRADIENTS
    vec4 gradients = map_gradients * exp2(mip_bias);
    return texture2DGradEXT(map, uv, gradients.xy, gradients.zw);
#else
    return texture2D(map, uv, mip_bias);
#endif
}

#ifdef HEIGHT_MAP
#include "features/relief/relief.glsl"
#endif

uniform sampler2D u_normal;
uniform sampler2D u_gloss;
uniform sampler2D u_emission;
// The roughness and the metalness, and what multiplies the normal map's red and green.
uniform vec4 u_finish;
uniform vec3 u_glow;
#ifdef GLOSS_MAP
// How much of the occlusion map's darkness shows.
uniform float u_occlusion;
// The share of the sky's light that the occlusion map takes away.
float occluded = 0.0;
#endif
// The width of a pixel, one metre from the eye.
uniform float u_pixel_m;

// Maps add up here, by weight.
struct Point {
    vec4 paint;
    vec3 normal;
    vec3 emission;
    // The roughness, the metalness, the height, and the share of the sun that the relief lets by.
    vec4 gloss_and_relief;
};
Point point = Point(vec4(0.0), vec3(0.0), vec3(0.0), vec4(0.0));

// `along_u` and `along_v` are the gradients of `uv`, for each metre. `offset` is from the eye.
void add_maps(vec2 uv, vec3 along_u, vec3 along_v, vec3 normal, vec3 offset, float weight) {
    float distance_m = length(offset * 0.01) * 100.0;
    along_u -= normal * dot(along_u, normal);
    along_v -= normal * dot(along_v, normal);
    // Where the texture covers nothing, this leaves no frame and so no relief.
    float repeats_per_m = sqrt(length(cross(along_u, along_v))) + 0.00001;
    mat3 frame = mat3(along_u / repeats_per_m, along_v / repeats_per_m, normal);
    float pixel = distance_m * u_pixel_m * repeats_per_m;
    vec4 gloss_and_relief = vec4(u_finish.xy, 1.0, 1.0);
    vec2 slope = vec2(0.0);
    mip_bias = 0.0;

#ifdef HEIGHT_MAP
    // The relief flattens as its depth shrinks to a pixel, so that nothing is seen to move. What
    // is left is normal mapping.
    float depth = smoothstep(0.7, 3.0, u_relief.x / pixel) * float(weight > 0.0);
#if defined(PARALLAX) || defined(MARCH)
    vec3 place = meet_relief(uv, -offset / distance_m * frame, depth, pixel);
    uv = place.xy;
#endif
#ifdef MARCH
    // At the relief's outlines `uv` jumps, and would read a level that is far too coarse. Near
    // enough to see that, the sharpest will do.
    mip_bias = -6.0 * (1.0 - smoothstep(0.8, 2.2, pixel / u_relief.z));
    vec3 sun = u_to_sun * frame;
    gloss_and_relief.w = relief_shadow(place, sun, pixel, u_self_shadow.x * depth * float(sun.z > 0.0));
#endif
    gloss_and_relief.z = read_map(u_height, uv).r;
#ifndef NORMAL_MAP
    slope = height_slope(uv, pixel);
#endif
#endif
#ifdef NORMAL_MAP
#ifdef MAP_TRANSFORMS
    vec2 lean = read_map(u_normal, normal_uv(uv)).rg * (255.0 / 127.0) - 128.0 / 127.0;
    slope = slope_on_mesh(lean * u_finish.zw);
#else
    vec2 lean = read_map(u_normal, uv).rg * (255.0 / 127.0) - 128.0 / 127.0;
    slope = lean * u_finish.zw;
#endif
    // It is of unit length in the mesh's own frame, however that is stretched.
    slope /= sqrt(max(1.0 - dot(lean, lean), 0.02)) * (vec2(length(frame[0]), length(frame[1])) + 0.001);
#endif
#ifdef GLOSS_MAP
#ifdef MAP_TRANSFORMS
    vec3 gloss = vec3(read_map(u_gloss, occlusion_uv(uv)).r, read_map(u_gloss, gloss_uv(uv)).gb);
#else
    vec3 gloss = read_map(u_gloss, uv).rgb;
#endif
    gloss_and_relief.xy *= gloss.gb;
    occluded += (1.0 - gloss.r) * u_occlusion * weight;
#endif
#ifdef EMISSION_MAP
#ifdef MAP_TRANSFORMS
    point.emission += to_linear(read_map(u_emission, emission_uv(uv)).rgb) * weight;
#else
    point.emission += to_linear(read_map(u_emission, uv).rgb) * weight;
#endif
#else
    point.emission += weight;
#endif
#ifdef MAP_TRANSFORMS
    uv = colour_uv(uv);
#endif
    point.paint += read_map(u_colour_map, uv) * weight;
    point.normal += normalize(frame * vec3(-slope, 1.0)) * weight;
    point.gloss_and_relief += gloss_and_relief * weight;
}

#ifdef BLENDED
// What `lit_point` has found to be mirrored, and the share of the light that glass mirrors at that angle.
vec4 reflection = vec4(0.0);
#endif

// `face` is the polygon's normal. `sunlit` and `open_sky` are as in a `Surface`.
vec3 lit_point(vec3 tint, vec3 face, vec3 offset, float sunlit, float open_sky) {
    vec3 albedo = albedo_of(point.paint) * tint;
    vec3 normal = normalize(point.normal);
    vec3 view = normalize(offset * -0.01);
    float roughness = max(point.gloss_and_relief.x, 0.08);
    float metalness = point.gloss_and_relief.y;
    #hook shelter(offset, face, 1.0, sunlit);
    #hook surface(offset, face, albedo, normal, roughness);
    #hook lamps(offset, face, normal, roughness);
    // No slope catches a sun that is behind its polygon.
    sunlit *= point.gloss_and_relief.w * smoothstep(-0.04, 0.08, dot(face, u_to_sun));
    // Hollows see less of the sky, and of the land.
    float hollow = mix(0.45, 1.0, smoothstep(0.0, 0.75, point.gloss_and_relief.z));
#ifdef GLOSS_MAP
    hollow *= 1.0 - occluded;
#endif

    vec3 head_on = mix(vec3(0.04), albedo, metalness);
    vec3 halfway = normalize(view + u_to_sun);
    vec3 fresnel = mix(head_on, vec3(1.0), pow(1.0 - clamp(dot(view, halfway), 0.0, 1.0), 5.0));
    vec3 glint = sunlight * sunlit * fresnel * highlight(normal, view, u_to_sun, roughness * roughness);

    // A rough mirror shows what a matt surface would take from that side.
    vec3 mirrored = reflect(-view, normal);
    float skyward = smoothstep(-0.03 - roughness, 0.03 + roughness, mirrored.y) * open_sky;
    vec3 around = mix(u_bounce, mix(dome(mirrored), u_ambient, roughness), skyward) * skylight;
    #hook reflection(around);
    float grazing = pow(1.0 - clamp(dot(normal, view), 0.0, 1.0), 5.0) * (1.0 - roughness) * (1.0 - roughness);
    vec3 diffuse = shade(Surface(albedo * (1.0 - metalness), normal, sunlit, open_sky, hollow));
#ifdef ALPHA_TEST
    // What is cut out is mostly leaves, and the sky shines through those from behind.
    diffuse = max(diffuse, shade(Surface(albedo * (1.0 - metalness), -normal, 0.0, open_sky, 0.8 * hollow)));
#endif
    vec3 reflectance = mix(head_on, vec3(1.0), grazing);
    #hook glint(glint, reflectance);
    vec3 specular = around * reflectance * hollow + glint;
    point.emission *= u_glow;
    #hook emission(point.emission);
#ifdef BLENDED
    reflection = vec4(specular, mix(0.04, 1.0, grazing));
#endif
    return graded(diffuse + specular + point.emission);
}
