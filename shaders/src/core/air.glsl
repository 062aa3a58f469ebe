// The dome, and the haze and glare in front of things.
#include "core/colour.glsl"
#include "core/noise.glsl"

// A row for each palette, in the order of `Palette`.
uniform sampler2D u_palettes;
// X and Z of the dome's sunward side.
uniform vec2 u_sunward;
// The body that casts shadows, which may be a moon, and the light of all the others.
uniform vec3 u_to_sun;
uniform vec3 u_sunlight;
uniform vec3 u_to_fill;
uniform vec3 u_fill;
// For each of those two, the share of it that is in sight. Then the strength of the glare, and the share of the sun
// that passes the clouds at the eye.
uniform vec4 u_glare;
// On what faces up, sideways and down.
uniform vec3 u_ambient;
uniform vec3 u_ambient_side;
uniform vec3 u_bounce;
// Extinction per metre at the eye, one over the view distance, and one over the haze's height.
uniform vec3 u_haze;
// For each layer of cloud: the noise at which it begins, the width of its edge, and its height.
// Then how dark its shadow is.
uniform vec4 u_clouds[2];
// For each layer: where the eye is in it, and the direction of its wind.
uniform vec4 u_drift[2];

// At the point that is being shaded: which way is up, the sun's light, and the share of the sky's.
vec3 up;
vec3 sunlight;
float skylight;

// What the air does to light on its way to the eye: it multiplies that, and adds its own.
struct Haze {
    vec3 transmittance;
    vec3 inscatter;
};

#ifdef PLANETS
#include "features/planets/atmosphere.glsl"
#endif

const float TOWARD_SUN = 0.0;
const float FOG = 4.0;
const float CLOUDS = 5.0;

vec4 palette(float row, float share) {
    return read_level_0(u_palettes, vec2(share * 127.0 + 0.5, row + 0.5) / vec2(128.0, 6.0));
}

// The share of the way up the dome's palettes, and from the sunward one to the other.
vec2 dome_place(vec3 direction) {
    // Bearings mean nothing straight up or down, so the two sides blend there.
    float sunward = dot(direction.xz, u_sunward) / (length(direction.xz) + 0.02) * 0.5 + 0.5;
    return vec2(sqrt(asin(clamp(direction.y, 0.0, 1.0)) / 1.5708), 1.0 - sunward * sunward);
}

// Air scatters forwards, so it is brighter around each light.
vec3 glow(vec3 direction) {
    return (u_sunlight * exp(12.0 * (dot(direction, u_to_sun) - 1.0)) + u_fill
        * exp(12.0 * (dot(direction, u_to_fill) - 1.0))) * 0.05;
}

vec3 dome(vec3 direction) {
    vec2 place = dome_place(direction);
    return from_screen(palette(TOWARD_SUN + place.y, place.x).rgb) + glow(direction);
}

// How far over the ground a ray has gone when it has risen one metre. The layers curve down to meet
// the horizon.
vec2 cloud_run(vec3 direction) {
    return direction.xz * 1.1 / (max(direction.y, 0.0) + 0.1);
}

// How much higher than the eye a point at that offset is.
float rise_to(vec3 offset) {
#ifdef PLANETS
    offset.y += dot(offset.xz, offset.xz * u_planet.w) * 0.5;
#endif
    return offset.y;
}

#include "features/*/air.glsl"

// The share of the sun that passes the cumulus layer, at `offset` from the eye.
float cloud_shadow(vec3 offset) {
    vec2 place_m = u_drift[0].xy + offset.xz + cloud_run(u_to_sun) * (u_clouds[0].z * 1.1 - offset.y);
#ifdef DISCARDS_EARLY
    // Only ground is seen at such a slant, and from so far, that this noise needs its mipmaps.
    float mass = read_level_0(u_noise, place_m / WRAP_M).w * 2.0 - 1.0 - u_clouds[0].x;
#else
    float mass = noise(place_m, 1.0).w - u_clouds[0].x;
#endif
    float passed = 1.0 - u_clouds[0].w * smoothstep(0.0, 0.12 + u_clouds[0].y, mass);
    #hook cloud_shadow(passed, offset);
    return passed;
}

// The light that dazzles: it lies over whatever is seen in that direction.
vec3 glare(vec3 direction) {
    // Chords, since the cosine of a small angle is lost in mediump.
    vec2 apart = vec2(distance(direction, u_to_sun), distance(direction, u_to_fill));
    vec2 halo = (0.5 * exp(-apart * 28.0) + 0.11 * exp(-apart * 6.0)) * u_glare.xy * u_glare.z;
    vec3 light = (u_sunlight * halo.x + u_fill * halo.y) * u_glare.w;
    #hook glare(light);
    return light;
}

// How much of a point at `offset` from the eye has been given up, as it nears the view distance.
float distance_fade(vec3 offset) {
    return smoothstep(0.6, 1.0, length(offset.xz * u_haze.y));
}

// The painted sky's haze in front of a point at `offset` from the eye, which lies in that direction.
Haze painted_haze(vec3 offset, vec3 direction) {
    // The mean density along the way, in air that thins exponentially with height.
    float rise = clamp(rise_to(offset) * u_haze.z, -10.0, 10.0);
    float density = abs(rise) < 0.02 ? 1.0 - 0.5 * rise : (1.0 - exp(-rise)) / rise;
    float depth = u_haze.x * density * length(offset * 0.001) * 1000.0;
    // Thinner than real air at first, as a painter keeps the foreground crisp. Blue scatters most,
    // which turns far hills blue before it hides them.
    vec3 clear = exp(-depth * depth / (depth + 0.15) * vec3(0.7, 1.0, 1.4)) * (1.0 - distance_fade(offset));
    // However the fog is painted, what is wholly hidden has the colour of the sky behind it.
    float thickness = 1.0 - clear.g;
    vec4 fog = palette(FOG, thickness);
    vec3 behind = dome(direction);
    // A bright horizon is far brighter than white, and thin haze of that would glow.
    vec3 thin = mix(behind / max(max(behind.r, behind.g), 1.0), to_linear(fog.rgb), fog.a);
    return Haze(clear, mix(thin, behind, thickness * thickness * thickness) * (1.0 - clear));
}

// The haze and the glare in front of a point at `offset` from the eye. It may read mipmaps.
Haze haze_along(vec3 offset) {
    // In kilometres, whose squares still fit in mediump.
    vec3 direction = normalize(offset * 0.001);
#ifdef ATMOSPHERE
    Haze haze = air_along(direction, length(offset * u_planet.w));
    if (u_landed > 0.0) {
        Haze painted = painted_haze(offset, direction);
        haze.transmittance = mix(haze.transmittance, painted.transmittance, u_landed);
        haze.inscatter = mix(haze.inscatter, painted.inscatter, u_landed);
    }
#else
    Haze haze = painted_haze(offset, direction);
#endif
    haze.inscatter += glare(direction);
    #hook haze(haze, offset, direction);
    return haze;
}

// `light` from the sky in a direction, as it arrives.
vec3 from_afar(vec3 light, vec3 direction) {
    Haze haze = Haze(vec3(1.0), glare(direction));
    // Ground that has faded out at the view distance must match the sky behind it.
    #hook haze(haze, direction / max(u_haze.y * (length(direction.xz) + 0.001), 0.00002), direction);
    return light * haze.transmittance + haze.inscatter;
}
