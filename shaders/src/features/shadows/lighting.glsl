// Cascaded shadow maps (Engel 2006): four squares of growing size, side by side in one map.
// Depths from 0 to 1, in three bytes.
uniform sampler2D u_shadows;
// To X and Y in metres across the sun's rays, and the depth along them.
uniform mat4 u_shadow_from_offset;
// For each square: its middle, one over its half width, and a texel's width in metres.
uniform vec4 u_cascades[4];

// In texels.
uniform float u_shadow_side;

float lit_texel(vec2 texel, float depth) {
    // A sampler may give half floats, which tell a byte only once they are rounded.
    vec3 bytes = texture2D(u_shadows, texel / u_shadow_side).rgb;
    return step(depth * 255.0, dot(floor(bytes * 255.0 + 0.5), vec3(1.0, 1.0 / 255.0, 1.0 / 65025.0)));
}

void shadows_shadow(inout float passed, vec3 offset, vec3 lift) {
    vec2 across = (u_shadow_from_offset * vec4(offset, 1.0)).xy;
    // Noise frays each square's edge into the next.
    float edge = 0.97 - 0.12 * dither();
    vec4 cascade = vec4(0.0);
    vec2 corner = vec2(0.0);
    for (int index = 3; index >= 0; index--) {
        vec2 within = abs(across - u_cascades[index].xy) * u_cascades[index].z;
        if (max(within.x, within.y) < edge) {
            cascade = u_cascades[index];
            corner = vec2(mod(float(index), 2.0), float(index / 2));
        }
    }
    beyond_shadows = smoothstep(0.6, 0.85, length(across - u_cascades[3].xy) * u_cascades[3].z);
    if (cascade.z == 0.0) return;
    vec3 place = (u_shadow_from_offset * vec4(offset + lift * cascade.w, 1.0)).xyz;
    vec2 texel = ((place.xy - cascade.xy) * cascade.z * 0.25 + 0.25 + 0.5 * corner) * u_shadow_side;
    float depth = min(place.z, 0.999);

    // Three by three texels, weighed by a quadratic B-spline.
    vec2 past = fract(texel);
    texel += 0.5 - past;
    vec2 before = 0.5 * (1.0 - past) * (1.0 - past);
    vec2 after = 0.5 * past * past;
    vec3 rows = vec3(0.0);
    for (int column = -1; column <= 1; column++) {
        vec2 at = texel + vec2(column, 0.0);
        float weight = column < 0 ? before.x : column > 0 ? after.x : 1.0 - before.x - after.x;
        rows += weight * vec3(lit_texel(at - vec2(0.0, 1.0), depth), lit_texel(at, depth),
            lit_texel(at + vec2(0.0, 1.0), depth));
    }
    passed *= mix(dot(rows, vec3(before.y, 1.0 - before.y - after.y, after.y)), 1.0, beyond_shadows);
}
