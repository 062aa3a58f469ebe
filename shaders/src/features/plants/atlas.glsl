// An impostor's two maps, one over the other. Each has eight bearings in a row, from four heights.

// Zero while the colours are drawn, and one for the normals.
uniform float u_half;

// The colour's root, or the normal and the exposure. What is left blank multiplies them all by the cover.
vec4 atlas_texel(vec3 albedo, vec3 normal, float exposure) {
    return mix(vec4(sqrt(albedo), 1.0), vec4(normal * 0.5 + 0.5, exposure), u_half);
}
