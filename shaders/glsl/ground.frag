#include "ways.glsl"

uniform sampler2D u_zone0;
uniform sampler2D u_zone1;
uniform sampler2D u_zone2;
uniform sampler2D u_zone3;
uniform sampler2D u_cliff;
// For the four zones and the cliff: the two colours, each with the repeats per metre of one of
// the two scales. A negative red in the dark colour marks a picture, and the light is its mean.
uniform vec4 u_dark[5];
uniform vec4 u_light[5];
// The three borders between the zones, and one over how far each wanders.
uniform vec3 u_borders_m;
uniform vec3 u_border_rates;
// The Y of the normal at which cliffs begin.
uniform float u_cliff_up;
// The level that the maps count from, and one over the water's clarity; zero without a sea.
uniform vec2 u_sea;
uniform vec3 u_shallow;
// One if the world has any features, and else zero.
uniform float u_has_features;

// Surfaces add up here, by weight.
vec3 albedo = vec3(0.0);
vec3 bump = vec3(0.0);

// Adds a surface, projected on the plane of the axes `u` and `v`. It is read at two scales that
// do not line up, which hides its repeats and keeps detail in it far away.
void lay(sampler2D map, vec4 dark, vec4 light, vec3 position, vec3 u, vec3 v, vec3 tone, float weight) {
    if (weight < 0.004) return;
    vec2 place = vec2(dot(position, u), dot(position, v));
    // Beds of rock must stay level, so only the top view is turned.
    mat2 turn = v.y == 0.0 ? TURN : mat2(5.0);
    vec4 near = texture2D(map, place * dark.w);
    vec4 far = texture2D(map, turn * place * light.w);
    if (dark.r < 0.0) {
        float patches = dot(far.rgb, far.rgb) / (dot(light.rgb, vec3(1.0)) + 0.001);
        // A cubic near the power of 2.2, which costs too much seven times a pixel.
        albedo += near.rgb * near.rgb * (0.7 + 0.3 * near.rgb) * mix(1.0, patches, 0.3) * (1.0 + 0.4 * tone) * weight;
        return;
    }
    vec3 lightness = clamp(0.8 * near.r + 0.6 * far.r - 0.15 + tone, 0.0, 1.15);
    // Hollows are darker, so that relief shows in the shade too.
    albedo += mix(dark.rgb, light.rgb, lightness * lightness * (0.6 + 0.8 * near.a)) * weight;
    vec2 slope = near.gb * 2.0 - 1.0 + (far.gb * 2.0 - 1.0) * turn * (v.y == 0.0 ? 0.06 : 0.24);
    bump -= (u * slope.x + v * slope.y) * weight;
}

void main() {
    const vec3 X = vec3(1.0, 0.0, 0.0);
    const vec3 UP = vec3(0.0, -1.0, 0.0);
    const vec3 Z = vec3(0.0, 0.0, 1.0);
    Terrain terrain = read_maps();
    vec3 position = u_eye + v_offset;
    vec4 broad = noise(position.xz, 5.0);
    vec4 middle = noise(TURN * position.xz, 9.0);
    vec4 fine = noise(position.xz, 509.0);
    // Sheared by the height, so that it does not streak down cliffs.
    vec4 grit = noise(position.xz + position.y * vec2(0.7, -0.6), 7001.0);

    // Beaches are narrow, so near the sea the map knows better than the vertices.
    float height_m = mix(u_sea.x + terrain.over_sea_m, position.y, smoothstep(10.0, 40.0, abs(terrain.over_sea_m)));
    // Snow and scree reach down the gullies, and on the side away from the sun.
    float wander = broad.x * 0.5 + middle.x * 0.45 + fine.x * 0.15 + grit.x * 0.1 - terrain.ribs * 0.7;
    vec3 above = smoothstep(-0.1, 0.1, (height_m - u_borders_m) * u_border_rates + wander);
    above.y *= above.x;
    above.z *= above.y;
    float ledges = terrain.normal.y + middle.w * 0.07 + fine.w * 0.05 + grit.x * 0.045 - terrain.ribs * 0.05;
    float cliff = 1.0 - smoothstep(-0.016, 0.016, ledges - u_cliff_up);
    vec4 zones = (vec4(1.0, above) - vec4(above, 0.0)) * (1.0 - cliff);
    if (u_has_features > 0.0) {
        vec4 painted = paint_map();
        float painted_cliff = min(min(painted.x, painted.y), min(painted.z, painted.w));
        painted -= painted_cliff;
        float amount = dot(painted, vec4(1.0)) + painted_cliff;
        // Noise frays the edge, as it does between the zones.
        float fray = (0.5 * middle.x + 0.5 * fine.x + 0.4 * grit.x) * amount * (1.0 - amount);
        float cover = smoothstep(0.12, 0.75, amount + 1.6 * fray);
        zones = mix(zones, painted / max(amount, 0.01), cover);
        cliff = mix(cliff, painted_cliff / max(amount, 0.01), cover);
        // Rivers have beds and banks of the lowest zone.
        float shingle = 0.7 * smoothstep(0.15, 0.4, terrain.ways.y * (1.0 + 1.2 * fine.w + 0.6 * grit.x));
        zones = mix(zones, vec4(1.0, 0.0, 0.0, 0.0), shingle);
        cliff *= 1.0 - shingle;
    }

    // Dark growth and stains gather in the gullies, and wide stretches are warmer or cooler.
    float exposed = smoothstep(-0.2, 0.1, broad.w * 0.6 + middle.x * 0.55 + fine.w * 0.2 + terrain.ribs * 0.6);
    float warmth = (broad.x + middle.w * 0.6) * (1.0 - 0.7 * cliff);
    vec3 tone = exposed * 0.3 - 0.14 + middle.w * 0.1 + fine.x * 0.08 + grit.x * 0.12 + warmth * vec3(0.1, 0.06, 0.04);
    // Sliding the textures about breaks up the grid of their repeats.
    vec3 place = position + vec3(fine.w, 0.2 * fine.w, fine.w * fine.x) * 0.25 + vec3(1.5, 2.0, -1.5) * middle.w;
    lay(u_zone0, u_dark[0], u_light[0], place, X, Z, tone, zones.x);
    lay(u_zone1, u_dark[1], u_light[1], place, X, Z, tone, zones.y);
    lay(u_zone2, u_dark[2], u_light[2], place, X, Z, tone, zones.z);
    lay(u_zone3, u_dark[3], u_light[3], place, X, Z, tone, zones.w);

    // Triplanar, favouring the sides: a cliff is never level.
    vec3 facing = terrain.normal * terrain.normal * vec3(1.0, 0.4, 1.0);
    facing *= facing;
    facing *= cliff / (facing.x + facing.y + facing.z);
    lay(u_cliff, u_dark[4], u_light[4], place, Z, UP, tone, facing.x);
    lay(u_cliff, u_dark[4], u_light[4], place, X, Z, tone, facing.y);
    lay(u_cliff, u_dark[4], u_light[4], place, X, UP, tone, facing.z);

    if (terrain.ways.x > 0.0) {
        albedo = with_road(albedo, terrain.ways.x, position.xz, fine, grit);
        bump *= 1.0 - 0.6 * terrain.ways.x;
    }
    if (u_sea.y > 0.0) {
        albedo *= mix(0.6, 1.0, smoothstep(0.1, 0.7, terrain.over_sea_m + fine.x * 0.3));
        albedo *= mix(u_shallow, vec3(1.0), exp(min(terrain.over_sea_m, 0.0) * u_sea.y * 5.0));
    }
    bump -= vec3(middle.yz * TURN * 0.06 * cliff + fine.yz * (0.06 + 0.3 * cliff) + grit.yz * 0.5 * cliff, 0.0).xzy;
    vec3 normal = normalize(terrain.normal + bump - terrain.normal * dot(bump, terrain.normal));
    vec3 light = albedo * irradiance(normal, terrain.sunlit, terrain.open_sky);
    if (u_has_features > 0.0) {
        // Where a river has met the sea, that takes over.
        float water = terrain.ways.y * (1.0 + 0.25 * fine.x) * smoothstep(-1.0, 0.0, u_sea.y > 0.0 ? terrain.over_sea_m : 0.0);
        light = mix(light, with_river(light, terrain, position.xz, smoothstep(0.4, 0.9, water)), smoothstep(0.3, 0.45, water));
    }
    o_colour = vec4(to_screen(through_haze(light, v_offset)), 1.0);
}
