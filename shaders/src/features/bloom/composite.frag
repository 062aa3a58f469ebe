// Lays the bloom and the shafts over the picture.
#include "features/bloom/image.glsl"

uniform sampler2D u_bloom;
uniform sampler2D u_shafts;
// The light of a full shaft, and the strength of the bloom.
uniform vec4 u_strengths;

void main() {
    vec3 added = light_in(u_bloom, v_uv) * u_strengths.w + light_in(u_shafts, v_uv) * u_strengths.rgb;
    // It is screened on, so nothing clips and the rest stays as it was.
    write_root(1.0 - (1.0 - light_in(u_image, v_uv)) * exp(-added), 1.0);
}
