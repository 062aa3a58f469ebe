// The light that reaches a surface. Every lit shader calls `set_up_lighting` once, and then `shade`.
//
// Between the two it calls three hooks, in this order. `shelter` finds what stands around the point, `surface` lets the weather
// change it, and `lamps` gathers the local lights on it.

#include "core/air.glsl"
#include "core/highlight.glsl"

// How far the last point that `shadow_factor` was asked about lies beyond the shadow maps, from 0 to 1.
float beyond_shadows = 1.0;
// The share of the sky straight over the point that is being shaded which is open. Rain and snow come from there.
float open_zenith = 1.0;

#include "features/*/lighting.glsl"

// The brightness at which the toe sets in, as a share of that of a white surface in the shade.
const float TOE = 0.04;

// A matt surface at one point.
struct Surface {
    vec3 albedo;
    vec3 normal;
    // The shares of the sun and of the dome that it sees.
    float sunlit;
    float open_sky;
    // Multiplies all light but the sun's.
    float occlusion;
};

#ifdef PLANETS
// Sets `up`, `sunlight` and `skylight` for a point at `offset` from the eye.
void set_up_planet_light(vec3 offset) {
    up = normalize(u_planet.xyz + offset * u_planet.w);
    float cosine = dot(up, u_to_sun);
    sunlight = u_sunlight;
    skylight = 1.0;
#ifdef ATMOSPHERE
    sunlight *= mix(sun_through_air(1.0, cosine), vec3(1.0), u_landed);
    skylight = mix(dusk(cosine) * min(length(u_air.xyz) * 3.0 + 0.05, 1.0) + 0.002, 1.0, u_landed);
#endif
}
#endif

// Must come before a point at `offset` from the eye is lit. Returns the share of the sun that passes the clouds.
// It reads mipmaps, so it must come before any `discard` too, unless the shader defines `DISCARDS_EARLY`.
float set_up_lighting(vec3 offset) {
    float passed = cloud_shadow(offset);
#ifdef PLANETS
    set_up_planet_light(offset);
#else
    up = vec3(0.0, 1.0, 0.0);
    sunlight = u_sunlight;
    skylight = 1.0;
#endif
#ifdef ATMOSPHERE
    vec3 point = shell_point(normalize(up + u_to_sun * u_air.w * SHELL_HEIGHT * 2.0 / max(dot(up, u_to_sun), 0.15)));
    passed = mix(1.0 - 0.85 * shell_opacity(shell_mass(point, gyres_at(point))), passed, u_landed);
#endif
    return passed;
}

// The share of the sun that passes what stands on the terrain. The point is moved along `lift` by a few texels of the
// shadow map, so that a surface does not shade itself.
float shadow_factor(vec3 offset, vec3 lift) {
    float passed = 1.0;
    #hook shadow(passed, offset, lift);
    return passed;
}

// The diffuse light that leaves a surface.
vec3 shade(Surface surface) {
    float level = dot(surface.normal, up);
    vec3 dome_light = mix(u_ambient_side, level > 0.0 ? u_ambient : u_bounce, abs(level));
    vec3 ambient = mix(u_bounce, dome_light, surface.open_sky) * skylight;
    float fill_risen = smoothstep(-0.08, 0.0, dot(up, u_to_fill));
    vec3 fill = u_fill * max(dot(surface.normal, u_to_fill), 0.0) * surface.open_sky * fill_risen;
    vec3 light = fill + ambient;
    #hook ambient(light);
    #hook diffuse(light);
    vec3 sun = sunlight * max(dot(surface.normal, u_to_sun), 0.0) * surface.sunlit;
    return surface.albedo * (sun + light * surface.occlusion);
}

// The light that leaves a surface, as the camera records it. The sky's palettes do not go through this.
vec3 graded(vec3 light) {
    // A toe, as film has, deepens what is far darker than the sky's shade. It follows the sky, so it crushes no night.
    float brightness = luminance(light) * adaptation();
    float toe = TOE * luminance(u_ambient) * skylight + 0.00001;
    float over_toe = min(brightness / toe, 100.0);
    light *= 1.0 - 0.65 / (1.0 + over_toe * over_toe);
    #hook grade(light);
    return light;
}

// `light` from a surface at `offset` from the eye, as it arrives.
vec3 through_haze(vec3 light, vec3 offset) {
    Haze haze = haze_along(offset);
    return light * haze.transmittance + haze.inscatter;
}

// What a level, white surface would show. Water scales its colours by this.
vec3 daylight_on_level(float sunlit, float open_sky) {
    return shade(Surface(vec3(1.0), up, sunlit, open_sky, 1.0));
}
