// The irradiance volume. `world/features/occlusion` says what it holds, and has the same layout.

// The light in the shade at the point that is being shaded, over that in the open.
vec3 ambient_ratio = vec3(1.0);

#ifdef MANY_SAMPLERS
uniform sampler2D u_volume;
// To cells of the finest cascade, from the volume's middle.
uniform mat4 u_volume_from_offset;
// The logarithm that a texel of zero stands for, and what a texel of one adds to that.
uniform vec2 u_volume_stops;
// How much of it shows. It is zero while there is none.
uniform float u_volume_strength;

const vec3 VOLUME_CELLS = vec3(64.0, 20.0, 64.0);
const float CASCADES = 4.0;

// Each cascade has a block for each of the six faces of its ambient cubes, and then one of probes.
vec4 read_block(vec3 place, float block) {
    float layer = floor(place.y);
    vec2 uv = (place.xz + 0.5 + vec2(layer, block) * VOLUME_CELLS.xz) / (VOLUME_CELLS.xz * vec2(VOLUME_CELLS.y, 7.0 * CASCADES));
    return mix(read_level_0(u_volume, uv), read_level_0(u_volume, uv + vec2(1.0 / VOLUME_CELLS.y, 0.0)), place.y - layer);
}
#endif

// `share` is how much of the darkness shows on that surface.
void occlusion_shelter(vec3 offset, vec3 face, float share, inout float sunlit) {
#ifdef MANY_SAMPLERS
    if (u_volume_strength == 0.0) return;
    vec3 point = (u_volume_from_offset * vec4(offset, 1.0)).xyz;
    vec3 normal = normalize((u_volume_from_offset * vec4(face, 0.0)).xyz);
    vec3 extent = 0.5 * VOLUME_CELLS - 1.0;
    vec3 shares = abs(point) / extent;
    // The point moves off its surface and towards the eye, where there is sure to be open air (Majercik et al. 2021).
    float cell = max(1.4 * max(shares.x, max(shares.y, shares.z)), 1.0);
    point += (0.6 * normal + 0.4 * normalize(u_volume_from_offset[3].xyz - point)) * cell;
    shares = abs(point) / extent;
    float cascade = ceil(log2(max(max(shares.x, 1.0), max(shares.y, shares.z))));
    if (cascade >= CASCADES) return;

    vec3 place = point * exp2(-cascade) + extent + 0.5;
    // Most surfaces face nearly along an axis, and so read one face.
    vec3 weights = max(normal * normal - 0.1, 0.0);
    vec3 blocks = 7.0 * cascade + vec3(0.0, 2.0, 4.0) + step(normal, vec3(0.0));
    vec4 sum = vec4(0.0);
    if (weights.x > 0.0) sum += read_block(place, blocks.x) * weights.x;
    if (weights.y > 0.0) sum += read_block(place, blocks.y) * weights.y;
    if (weights.z > 0.0) sum += read_block(place, blocks.z) * weights.z;
    sum /= weights.x + weights.y + weights.z;
    share *= u_volume_strength;
    ambient_ratio = exp2((u_volume_stops.x + sum.rgb * u_volume_stops.y) * share);
    sunlit *= mix(1.0, sum.a, share);
#ifdef PRECIPITATION
    open_zenith = read_block(place, 7.0 * cascade + 6.0).x;
#endif
#endif
}

void occlusion_ambient(inout vec3 light) {
    light *= ambient_ratio;
}

// What stands around a mirror hides the sky in it, and adds its own bounce. That does not brighten the sky.
void occlusion_reflection(inout vec3 light) {
    light = light * min(ambient_ratio, 1.0) + max(ambient_ratio - 1.0, 0.0) * u_ambient_side * skylight;
}
