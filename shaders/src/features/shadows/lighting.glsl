// Cascaded shadow maps (Engel 2006): four squares of growing size, side by side in one map.
// Depths from 0 to 1, in three bytes.
uniform sampler2D u_shadows;
// To X and Y in metres across the sun's rays, and the depth along them.
uniform mat4 u_shadow_from_offset;
// For each square: its middle, one over its half width, and what its depths are more than that matrix gives.
// They differ since the squares are not all drawn in the same frame.
uniform vec4 u_cascades[4];

// In texels.
uniform float u_shadow_side;

float lit_texel(vec2 texel, float depth) {
    // A sampler may give half floats, which tell a byte only once they are rounded.
    vec3 bytes = read_level_0(u_shadows, texel / u_shadow_side).rgb;
    return step(depth * 255.0, dot(floor(bytes * 255.0 + 0.5), vec3(1.0, 1.0 / 255.0, 1.0 / 65025.0)));
}

#if defined(SOFT_SHADOWS) && defined(HAS_STRAIGHT_EDGES)
const int TAPS = 4;
#elif defined(SOFT_SHADOWS)
const int TAPS = 3;
#else
const int TAPS = 2;
#endif

// The filter's weight at that distance in texels: a B-spline that is as wide as the taps.
vec2 tap_weight(vec2 apart) {
#if defined(SOFT_SHADOWS) && defined(HAS_STRAIGHT_EDGES)
    vec2 outer = 2.0 - apart;
    vec2 inner = max(1.0 - apart, 0.0);
    return (outer * outer * outer - 4.0 * inner * inner * inner) / 6.0;
#elif defined(SOFT_SHADOWS)
    vec2 inner = max(0.5 - apart, 0.0);
    return 0.5 * (1.5 - apart) * (1.5 - apart) - 1.5 * inner * inner;
#else
    return 1.0 - apart;
#endif
}

void shadows_shadow(inout float passed, vec3 offset, vec3 lift) {
    vec2 across = (u_shadow_from_offset * vec4(offset, 1.0)).xy;
    // Noise frays each square's edge into the next.
    float edge = 0.97 - 0.12 * dither();
    vec4 xs = vec4(u_cascades[0].x, u_cascades[1].x, u_cascades[2].x, u_cascades[3].x);
    vec4 ys = vec4(u_cascades[0].y, u_cascades[1].y, u_cascades[2].y, u_cascades[3].y);
    vec4 scales = vec4(u_cascades[0].z, u_cascades[1].z, u_cascades[2].z, u_cascades[3].z);
    vec4 holds = step(max(abs(across.x - xs), abs(across.y - ys)) * scales, vec4(edge));
    // One for the finest square that holds the point.
    vec4 chosen = holds * step(vec4(0.0, holds.x, holds.x + holds.y, holds.x + holds.y + holds.z), vec4(0.5));
    vec4 cascade = mat4(u_cascades[0], u_cascades[1], u_cascades[2], u_cascades[3]) * chosen;
    vec2 corner = chosen.yz + chosen.w;
    beyond_shadows = smoothstep(0.6, 0.85, length(across - u_cascades[3].xy) * u_cascades[3].z);
    if (cascade.z == 0.0 || beyond_shadows == 1.0) return;
    vec3 place = (u_shadow_from_offset * vec4(offset + lift * 4.0 / (cascade.z * u_shadow_side), 1.0)).xyz;
    vec2 texel = ((place.xy - cascade.xy) * cascade.z * 0.25 + 0.25 + 0.5 * corner) * u_shadow_side;
    float depth = min(place.z + cascade.w, 0.999);

    vec2 first = floor(texel + 0.5 - 0.5 * float(TAPS)) + 0.5;
    float lit = 0.0;
    for (int row = 0; row < TAPS; row++) {
        for (int column = 0; column < TAPS; column++) {
            vec2 tap = first + vec2(column, row);
            vec2 weight = tap_weight(abs(tap - texel));
            lit += lit_texel(tap, depth) * weight.x * weight.y;
        }
    }
    // The filter's half-way line is smooth, while its outer ones follow the texels. The square makes up for the screen's gamma,
    // which would put the visible edge on an outer one. A surface that shades a little of itself is left in full sun.
    lit = min(lit * 1.05, 1.0);
    passed *= mix(lit * lit, 1.0, beyond_shadows);
}
