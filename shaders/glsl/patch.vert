// The place in the patch, the height, and the height that the coarser level has there.
attribute vec4 a_vertex;

uniform mat4 u_clip_from_offset;
// From the eye to the patch's corner at height zero, and the patch's size.
uniform vec4 u_patch;
// The patch's corner in its tile, and in the tile's parent.
uniform vec4 u_corners;
// The patch's share of the tile's side, how far it has morphed to its own heights, and a height
// that vertices are raised to.
uniform vec3 u_shape;

varying vec3 v_offset;
varying vec4 v_uv;

void main() {
    float height = max(mix(a_vertex.w, a_vertex.z, u_shape.y), u_shape.z);
    v_offset = u_patch.xyz + vec3(a_vertex.x * u_patch.w, height, a_vertex.y * u_patch.w);
    v_uv = u_corners + a_vertex.xyxy * vec4(1.0, 1.0, 0.5, 0.5) * u_shape.x;
    gl_Position = u_clip_from_offset * vec4(v_offset, 1.0);
}
