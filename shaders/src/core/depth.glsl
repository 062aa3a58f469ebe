// Projects with two ranges of depth, so that one buffer serves from a pebble to a planet's limb. The
// first ends 4,096 times as far away as the near plane. Depth is exact within each.
vec4 projected(mat4 clip_from_offset, vec3 offset) {
    vec4 clip = clip_from_offset * vec4(offset, 1.0);
    // The last entry is 1 in an orthographic matrix, and nearly 0 in a perspective one.
    if (clip_from_offset[3].w < 0.5) clip.z = 0.5 * (clip.z + clip.w) - min(clip.w, -2048.0 * clip_from_offset[3].z);
    return clip;
}
