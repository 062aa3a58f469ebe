#define CLOUD_STEPS 32
#include "clouds.glsl"
#include "cover.glsl"
#include "shadow.glsl"
#ifndef BARE
#include "ways.glsl"
#endif

uniform sampler2D u_zone0;
uniform sampler2D u_zone1;
uniform sampler2D u_zone2;
#ifdef EIGHT_SAMPLERS
#define u_zone3 u_noise
#else
uniform sampler2D u_zone3;
#endif
uniform sampler2D u_cliff;
// For the four zones and the cliff: the two colours, each with the repeats per metre of one of
// the two scales. For a picture the dark colour is its mean, negated, and the light multiplies it.
// For a material's picture the second scale is negated too.
uniform vec4 u_dark[5];
uniform vec4 u_light[5];

// Surfaces add up here, by weight.
vec3 albedo;
vec3 bump;
// Sliding the textures about breaks up the grid of their repeats.
vec3 slide = vec3(0.0);

// Adds a surface, projected on the plane of the axes `u` and `v`. It is read at two scales that
// do not line up, which hides its repeats and keeps detail in it far away.
void lay(sampler2D map, vec4 dark, vec4 light, vec3 position, vec3 u, vec3 v, vec3 tone, float weight) {
    if (weight < 0.004) return;
    // A material must lie just where its relief does.
    position += slide * step(0.0, light.w);
    vec2 place = vec2(dot(position, u), dot(position, v));
    // Beds of rock must stay level, so only the top view is turned.
    mat2 turn = v.y == 0.0 ? TURN : mat2(5.0);
    vec4 near = texture2D(map, place * dark.w);
    // A material's second scale is free to slide, and must, or a far cliff would show its grid.
    vec4 far = texture2D(map, turn * (place + slide.xy * 14.0 * step(light.w, 0.0)) * light.w);
    if (dark.r < 0.0) {
        float patches = dot(far.rgb, far.rgb) / (0.001 - dot(dark.rgb, vec3(1.0)));
        // Only as its coat fades does a material take these on.
        float share = light.w > 0.0 ? 0.3 : 0.7 * smoothstep(4.0, 16.0, length(v_offset * dark.w));
        vec3 tint = light.rgb * mix(1.0, patches, share);
        // A cubic near the power of 2.2, which costs too much seven times a pixel.
        albedo += toned(near.rgb * near.rgb * (0.7 + 0.3 * near.rgb) * tint, tone) * weight;
        return;
    }
    vec3 lightness = clamp(0.8 * near.r + 0.6 * far.r - 0.15 + tone, 0.0, 1.15);
    // Hollows are darker, so that relief shows in the shade too.
    albedo += mix(dark.rgb, light.rgb, lightness * lightness * (0.6 + 0.8 * near.a)) * weight;
    vec2 slope = near.gb * 2.0 - 1.0 + (far.gb * 2.0 - 1.0) * turn * (v.y == 0.0 ? 0.06 : 0.24);
    bump -= (u * slope.x + v * slope.y) * weight;
}

// Lays all the surfaces at a place of a chart. `chart_normal` is in that chart's axes, as `bump` will be.
void cover_ground(vec3 position, vec3 chart_normal, Terrain terrain) {
    const vec3 X = vec3(1.0, 0.0, 0.0);
    const vec3 UP = vec3(0.0, -1.0, 0.0);
    const vec3 Z = vec3(0.0, 0.0, 1.0);
    albedo = bump = vec3(0.0);
    Cover cover = cover_at(position, terrain);
    vec4 middle = cover.middle;
    vec4 fine = cover.fine;
    vec4 grit = cover.grit;
    float cliff = cover.cliff;

    slide = vec3(fine.w, 0.2 * fine.w, fine.w * fine.x) * 0.25 + vec3(1.5, 2.0, -1.5) * middle.w;
    lay(u_zone0, u_dark[0], u_light[0], position, X, Z, cover.tone, cover.zones.x);
    lay(u_zone1, u_dark[1], u_light[1], position, X, Z, cover.tone, cover.zones.y);
    lay(u_zone2, u_dark[2], u_light[2], position, X, Z, cover.tone, cover.zones.z);
    lay(u_zone3, u_dark[3], u_light[3], position, X, Z, cover.tone, cover.zones.w);

    // Triplanar, favouring the sides: a cliff is never level.
    vec3 facing = chart_normal * chart_normal * vec3(1.0, 0.4, 1.0);
    facing *= facing;
    facing *= cliff / (facing.x + facing.y + facing.z);
    // A material is never mirrored, as `chart_facing` has it.
    vec3 side = u_light[4].w > 0.0 ? vec3(1.0) : sign(chart_normal) * vec3(-1.0, 1.0, 1.0);
    lay(u_cliff, u_dark[4], u_light[4], position, Z * side.x, UP, cover.tone, facing.x);
    lay(u_cliff, u_dark[4], u_light[4], position, X, Z, cover.tone, facing.y);
    lay(u_cliff, u_dark[4], u_light[4], position, X * side.z, UP, cover.tone, facing.z);

#ifndef BARE
    if (terrain.ways.x > 0.0) {
        albedo = with_road(albedo, terrain.ways.x, position.xz, fine, grit);
        bump *= 1.0 - 0.6 * terrain.ways.x;
    }
#endif
    albedo *= cover.wet;
    bump -= vec3(middle.yz * TURN * 0.06 * cliff + fine.yz * (0.06 + 0.3 * cliff) + grit.yz * 0.5 * cliff, 0.0).xzy;
}

#ifdef SOWN
// The forest floor near the eye, and the forest itself where its trees are too small to draw.
void overgrow(inout vec3 colour, inout vec3 lean, inout Terrain terrain) {
    vec4 crowns = noise(TURN * chart_place(u_axis, u_chart_eye, 1.0).xz, 37.0);
    float far = smoothstep(0.1, 1.2, length(v_offset * 0.001));
    float cover = terrain.canopy.a * smoothstep(0.0, 0.2, terrain.climate.y) * smoothstep(0.0, 2.0, u_sea.y > 0.0 ? terrain.over_sea_m : 2.0);
    float hidden = mix(0.7 * cover, smoothstep(0.05, 0.55, cover * (1.0 + 0.9 * crowns.w)), far);
    vec3 leaves = to_linear(terrain.canopy.rgb / (terrain.canopy.a + 0.002));
#ifdef PLANET
    // From orbit, a continent of forest has its drier and its darker lands.
    leaves *= exp((terrain.climate.z * 2.0 + 0.9 - 0.6 * terrain.climate.y) * vec3(1.2, 0.55, 0.1) * smoothstep(0.1, 1.0, length(v_offset * 0.00001)));
#endif
    colour = mix(colour, leaves * mix(vec3(0.85, 0.6, 0.6), vec3(0.62), far) * (1.0 + 0.7 * crowns.w + 0.4 * crowns.x), hidden);
    lean -= vec3(crowns.yz * TURN, 0.0).xzy * 0.25 * hidden * far;
    terrain.sunlit *= 1.0 - cover * past_reach * mix(0.9, 0.4, far);
    terrain.open_sky *= 1.0 - 0.4 * cover;
}
#endif

void main() {
    Terrain terrain = read_maps();
    terrain.sunlit *= past_models(v_offset, terrain.normal);
    vec3 colour = vec3(0.0);
    vec3 lean = vec3(0.0);
    vec3 axis = u_axis;
    vec3 weights = chart_weights();
    // All but a few pixels take one turn.
    for (int turn = 0; turn < CHARTS; turn++) {
        mat3 axes = chart_axes(axis);
        cover_ground(chart_place(axis, u_chart_eye, 1.0), terrain.normal * axes, terrain);
        colour += albedo * dot(weights, axis);
        lean += axes * bump * dot(weights, axis);
        weights *= 1.0 - axis;
        axis = axis.yzx;
        if (weights == vec3(0.0)) break;
    }
#ifdef SOWN
    overgrow(colour, lean, terrain);
#endif
    vec3 normal = normalize(terrain.normal + lean - terrain.normal * dot(lean, terrain.normal));
    vec3 light = colour * irradiance(normal, terrain.sunlit, terrain.open_sky);
#ifndef BARE
    if (u_has_features > 0.0) {
        vec2 place_m = chart_place(u_axis, u_chart_eye, 1.0).xz;
        // Where a river has met the sea, that takes over.
        float water = terrain.ways.y * (1.0 + 0.25 * noise(place_m, 509.0).x) * smoothstep(-1.0, 0.0, u_sea.y > 0.0 ? terrain.over_sea_m : 0.0);
        light = mix(light, with_river(light, terrain, place_m, smoothstep(0.4, 0.9, water)), smoothstep(0.3, 0.45, water));
    }
#endif
    light = through_haze(light, v_offset);
#ifndef PLANET
    // The last hills give way to the clouds behind them. They stay opaque, so no other hill shows through.
    vec3 direction = normalize(v_offset * 0.001);
    float melt = melted(v_offset);
    if (melt > 0.0 && direction.y > 0.0) {
        vec3 air = dome(direction);
        light += (clouded(direction, air, air) - air) * melt * melt;
    }
#endif
    o_colour = vec4(to_screen(light), 1.0);
}
