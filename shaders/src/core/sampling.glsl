// Texture reads that may stand in a branch or a loop which not all pixels take.
//
// `texture2D` picks its mip level by comparing neighbouring pixels, so it is undefined once they have gone different
// ways. On Direct3D it reads level 0 throughout a loop that has a `break`. The preamble defines `EXPLICIT_LOD` where the
// context can be told the level or the gradients instead.

// For a texture without mipmaps, or where only the sharpest level will do.
vec4 read_level_0(sampler2D map, vec2 uv) {
#ifdef EXPLICIT_LOD
    return texture2DLodEXT(map, uv, 0.0);
#else
    return texture2D(map, uv, -16.0);
#endif
}

// A mipmapped read that pixels which do not need it skip, where the context allows. They may get any value. All pixels
// must call this.
vec4 read_if(bool is_needed, sampler2D map, vec2 uv) {
#ifdef EXPLICIT_LOD
    vec4 gradients = vec4(dFdx(uv), dFdy(uv));
    return is_needed ? texture2DGradEXT(map, uv, gradients.xy, gradients.zw) : vec4(0.5);
#else
    return texture2D(map, uv);
#endif
}
