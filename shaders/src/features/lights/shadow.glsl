// The shadow cubes of local lights, four in a row. `world/features/lights` has the same layout.
uniform sampler2D u_light_shadows;

const float FACE_SIDE = 64.0;

// The share of a light that reaches a point. `way` goes from the light to there, in ranges and in the world's own axes.
float light_shadow(float slot, vec3 way) {
    vec3 size = abs(way);
    float axis = size.x >= max(size.y, size.z) ? 0.0 : size.y >= size.z ? 1.0 : 2.0;
    way = axis == 0.0 ? way.yzx : axis == 1.0 ? way.zxy : way;
    vec2 place = min(way.xy / abs(way.z) + 1.0, 1.999) * 0.5 * FACE_SIDE;
    vec2 face = vec2(6.0 * mod(slot, 4.0) + 2.0 * axis + step(way.z, 0.0), floor(slot / 4.0));
    vec4 depths = read_level_0(u_light_shadows, (face + (floor(place) + 0.5) / FACE_SIDE) / vec2(24.0, 16.0));
    // The bias is about a texel's width, or the walls of a corner would shade each other.
    vec4 lit = step(sqrt(abs(way.z) * 0.97), depths);
    vec2 share = smoothstep(0.0, 1.0, fract(place));
    lit.xy = mix(lit.xy, lit.zw, share.y);
    return mix(lit.x, lit.y, share.x);
}
