#define IS_SKY
#include "core/air.glsl"
#include "core/cloud_map.glsl"
#ifdef PLANETS
#include "core/lighting.glsl"
#endif

uniform sampler2D u_cloud_map;
uniform mat4 u_cloud_map_from_direction;
uniform float u_stars;
uniform float u_pixel_m;
// The colour of deep water, and one if a planet has any.
uniform vec4 u_sea_bed;

#ifdef SKY_BODY
// Its direction and its radius; its colour and its opacity.
uniform vec4 u_body;
uniform vec4 u_body_colour;
// For a moon, the direction that it is lit from, with Z towards the eye. Zero for a sun.
uniform vec3 u_moonlight;
#endif

varying vec3 v_direction;

// A sampler may round what it blends to eight bits, and so would leave bands in a slow gradient.
vec3 smooth_dome(vec3 direction) {
    vec2 place = dome_place(direction);
    float column = floor(place.x * 127.0);
    vec4 below = palette(0.0, column / 127.0);
    vec4 above = palette(0.0, (column + 1.0) / 127.0);
    below = mix(below, palette(1.0, column / 127.0), place.y);
    above = mix(above, palette(1.0, (column + 1.0) / 127.0), place.y);
    vec4 colour = mix(below, above, place.x * 127.0 - column);
    return from_screen(max(colour.rgb + (colour.a - 0.5) / 255.0, 0.0)) + glow(direction);
}

// Four unrelated numbers from 0 to 1.
vec4 scrambled(vec3 cell) {
    vec4 mixed = fract(cell.xyzx * vec4(0.1137, 0.1379, 0.0973, 0.1711) + cell.zxyy * 0.0617);
    mixed += dot(mixed, mixed.wzxy + 27.31);
    return fract((mixed.xxyz + mixed.yzzw) * mixed.zywx);
}

// One star for each cell of a grid that the dome passes through, and the band of a galaxy.
vec3 stars(vec3 direction) {
    const float CELLS = 110.0;
    vec3 cell = floor(direction * CELLS);
    vec4 chance = scrambled(cell);
    vec3 star = normalize(cell + 0.25 + 0.5 * chance.xyz);
    // None is under a pixel wide, or it would flicker as the camera turns.
    float width = max(u_pixel_m * 0.65, 0.00055);
    float apart = distance(direction, star) / width;

    vec4 dust = texture2D(u_noise, direction.xz / (1.0 + abs(direction.y)) * 0.9) * 2.0 - 1.0;
    float across = dot(direction, vec3(0.72, 0.42, 0.55)) + 0.07 * dust.w;
    float band = exp(-across * across * 40.0) * (0.55 + 0.6 * dust.x)
        * (1.0 - 0.75 * exp(-pow(abs(across + 0.1 * dust.x) * 22.0, 2.0)));
    float brightness = (pow(chance.w, 70.0) * 2.2 + pow(chance.w, 6.0) * (0.09 + 0.4 * band)) * 0.00055 / width;
    vec3 tint = mix(vec3(1.0, 0.78, 0.58), vec3(0.7, 0.82, 1.0), fract(chance.w * 731.0));
    return tint * brightness * exp(-apart * apart) + vec3(0.022, 0.021, 0.028) * band;
}

void main() {
    vec3 direction = normalize(v_direction);
    vec3 air = smooth_dome(direction);
    // What shines from beyond the air: as the painted sky has it, and as it is from space.
    vec3 behind = vec3(0.0);
    vec3 in_space = behind;
    float opacity = 1.0;
#ifdef SKY_BODY
    vec3 right = normalize(cross(u_body.xyz, vec3(0.0001, 1.0, 0.0)));
    vec2 disc = vec2(dot(direction, right), dot(direction, cross(right, u_body.xyz))) / u_body.w;
    opacity = clamp((1.0 - length(disc)) * u_body.w / u_pixel_m + 0.5, 0.0, 1.0) * u_body_colour.a;
    vec3 normal = vec3(disc, sqrt(max(1.0 - dot(disc, disc), 0.0)));
    vec4 seas = texture2D(u_noise, disc / (1.0 + normal.z) * 0.28 + u_body_colour.rb) * 2.0 - 1.0;
    // A moon's dust is nearly as bright at its limb as in its middle. A sun's limb is darker.
    float lit = smoothstep(0.0, 0.35, dot(normal + vec3(seas.yz * 0.16, 0.0), u_moonlight)) + 0.006;
    float moon = lit * (0.45 + 0.55 * smoothstep(-0.3, 0.2, seas.x) + 0.2 * seas.w);
    float sun = (0.35 + 0.65 * normal.z) * (1.0 + 0.0012 / (u_body.w * u_body.w + 0.00002)) * 1.5;
    behind = in_space = u_body_colour.rgb * (u_moonlight == vec3(0.0) ? sun : moon);
#ifndef PLANETS
    opacity *= smoothstep(-0.001, 0.001, direction.y);
#endif
#endif
#ifdef STARS
#ifdef PLANETS
    in_space = stars(in_planet(direction));
#else
    in_space = stars(direction);
#endif
    behind = in_space * u_stars * 2.0 * smoothstep(0.0, 0.25, direction.y);
#endif
    vec4 clouds = read_clouds(u_cloud_map, u_cloud_map_from_direction, direction);
    vec3 light = mix(air + behind, clouds.rgb, clouds.a);
#ifdef ATMOSPHERE
    // A little under the sea, which shows through any pinhole between two patches of water.
    float to_sea = crossing(direction, 0.999998).x * u_sea_bed.w;
    if (to_sea > 0.0) {
        set_up_planet_light(direction * to_sea / u_planet.w);
        in_space = u_sea_bed.rgb * daylight_on_level(1.0, 1.0);
    } else {
        to_sea = 99.0;
#ifndef SKY_BODY
        // Daylight hides the stars.
        in_space *= 0.6 * exp(-90.0 * u_air.z * dusk(u_to_sun.y)
            * exp(min((1.0 - u_planet.y) / (u_air.w * SCALE_HEIGHT), 0.0)));
#endif
    }
    Haze atmosphere = air_along(direction, to_sea);
    light = mix(in_space * atmosphere.transmittance + atmosphere.inscatter, light, u_landed);
#endif
    write_colour(from_afar(light, direction), opacity);
}
