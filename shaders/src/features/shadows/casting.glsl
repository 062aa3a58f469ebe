// The row of `u_shadow_from_offset` that gives the depth.
uniform vec4 u_depth_from_offset;

// WebGL 1 has no depth textures without an extension, so each byte takes what the last has left.
vec4 cast_depth(vec3 offset) {
    vec3 bytes = fract(clamp(dot(u_depth_from_offset, vec4(offset, 1.0)), 0.0, 0.998) * vec3(1.0, 255.0, 65025.0));
    return vec4(bytes - vec3(bytes.yz / 255.0, 0.0), 1.0);
}
