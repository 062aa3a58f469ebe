// Where an overlay shows.

#include "core/splat.glsl"

// Four overlays' shares of the ground, over the patch's tile or one that holds it, and which of them this is.
uniform sampler2D u_mask;
uniform vec4 u_mask_channel;
// Where the patch's tile begins in that map, and its share of the map's side.
uniform vec3 u_mask_place;

float mask_share(Terrain terrain) {
    vec2 place = u_mask_place.xy + terrain.uv.xy * u_mask_place.z;
    return dot(read_level_0(u_mask, (place * 256.0 + 0.5) / 257.0), u_mask_channel);
}

// It is whole at half a share, so that nothing shows between two surfaces that meet. Noise frays the edge, as it does that
// of the plain road under a paved one.
float mask_cover(Terrain terrain, Splat splat) {
    return smoothstep(0.15, 0.4, mask_share(terrain) * (1.0 + 0.3 * splat.grit.x + 0.4 * splat.fine.w));
}
