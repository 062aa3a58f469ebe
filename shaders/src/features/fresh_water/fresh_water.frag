#include "features/reflections/water.glsl"

// As `WetSample` in the world has it: the depth, the flow along the tile's X and Z, and the opacity.
uniform sampler2D u_water_map;
uniform float u_depth_unit_m;
// The colour where the bed is out of sight, and one over the clarity.
uniform vec4 u_deep;
// The time as a share of its loop.
uniform float u_phase;

// A pattern is carried by the flow for one cycle of so many in a loop of the clock, and so far at full speed.
const float CYCLES = 150.0;
const float CARRY_M = 5.0;

// Noise that moves with the flow. Two copies take turns to fade out and jump back, so that neither is drawn out too far (Vlachos 2010).
vec4 carried(vec2 position_m, float repeats, vec2 carry_m, float cycle) {
    float other = fract(cycle + 0.5);
    vec4 first = waves(position_m - carry_m * (cycle - 0.5), repeats, vec2(7.0, 4.0) * u_phase);
    vec4 second = waves(position_m - carry_m * (other - 0.5), repeats, 0.37 + vec2(-3.0, 6.0) * u_phase);
    vec2 weights = normalize(0.5 - abs(vec2(cycle, other) - 0.5));
    return first * weights.x + second * weights.y;
}

void main() {
    Terrain terrain = read_tile();
    vec4 map = read_level_0(u_water_map, (terrain.uv.xy * 256.0 + 0.5) / 257.0) * 2.0 - 1.0;
    float depth_m = u_depth_unit_m * map.x / (1.02 - abs(map.x));
    float speed = length(map.yz);
    vec2 flow = map.yz;
#ifdef PLANETS
    vec3 down = normalize(cross(u_across, up));
    flow = (cross(up, down) * map.y + down * map.z).xz;
#endif
    vec2 position_m = u_eye.xz + v_offset.xz;
    vec4 broad = noise(position_m, 131.0);
    // On a fall, the pattern is stretched down the slope into streaks, and so covers less of the map in the same time.
    float falls = smoothstep(0.7, 1.0, speed);
    vec2 carry_m = flow * CARRY_M * mix(1.0, dot(terrain.normal, up), falls);
    float cycle = fract(u_phase * CYCLES + broad.x * 2.0);
    vec4 swirl = carried(position_m, 709.0, carry_m, cycle);
    vec4 ripples = carried(ROTATION * position_m, 701.0, ROTATION * carry_m, cycle);

    // A breeze lies on still water in patches, and a river runs smooth in pools between its riffles.
    float riffle = smoothstep(-0.3, 0.3, broad.w);
    float breeze = smoothstep(-0.1, 0.5, noise(position_m * vec2(1.0, 3.0), 5.0).x + 0.35 * broad.x + 0.15 * swirl.x);
    float roughness = 0.03 + 0.12 * breeze + speed * (0.35 + 0.6 * riffle);
    vec2 slope = (swirl.yz * 0.6 + ripples.yz * ROTATION * 0.12) * roughness;
    // Rapids break in patches, and a fall is white but for its streaks.
    float froth = speed * (0.65 + 0.5 * riffle + 1.3 * swirl.x) - 0.35 + 0.6 * falls;
    float foam = lace(froth, ripples) * (0.62 + 0.45 * swirl.w + 0.35 * ripples.x);

    vec3 normal = normalize(up - vec3(slope.x, 0.0, slope.y));
    // From afar a river would pass for a road of gravel, so it hides its bed.
    float far = smoothstep(0.1, 1.2, length(v_offset * 0.001));
    float far_river = far * min(8.0 * speed, 1.0);
    float murk = murk_of(depth_m * u_deep.w * (1.0 + 2.5 * far + 3.5 * far_river));
    // Ripples that are too small to see show more sky. Without those of the breeze, a lake is one flat colour from above.
    vec3 deep = u_deep.rgb * (0.6 + 0.4 * far_river) + max(far_river, 0.35 * breeze) * vec3(0.025, 0.06, 0.14);
    vec4 water = lit_water(Water(v_height, normal, 0.5 * roughness, deep, murk, foam * (1.0 - far * (0.7 - 0.7 * falls))), terrain);
    // Where a river has come down to the sea, the sea takes over.
    float over_sea = u_sea.y > 0.0 ? smoothstep(0.02, 0.5, v_height - u_sea.x) : 1.0;
    write_colour(water.rgb, water.a * smoothstep(0.0, 0.06, depth_m + 0.05 * foam * swirl.x) * (0.5 + 0.5 * map.w) * over_sea);
}
