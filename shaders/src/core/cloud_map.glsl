// The clouds as one camera sees them, drawn ahead of the scene and with fewer pixels.
#include "core/colour.glsl"
#include "core/sampling.glsl"

// The linear light and the opacity of the clouds in a direction.
vec4 read_clouds(sampler2D map, mat4 clip_from_direction, vec3 direction) {
    vec4 clip = clip_from_direction * vec4(direction, 0.0);
    vec4 texel = read_level_0(map, clip.xy / max(clip.w, 0.01) * 0.5 + 0.5);
    return vec4(from_screen(texel.rgb), texel.a);
}
