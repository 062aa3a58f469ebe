// What `plant.vert` and `impostor.vert` tell of a point.

// From the eye.
varying vec3 v_offset;
// For an impostor, the way to its viewer.
varying vec3 v_normal;
// The place in the leaves' image or on the bark, the exposure, and the leafiness. For an impostor: the
// place in a frame, then the frame's column and row, which may lie between two.
varying vec4 v_shading;
// The fade, and the shares of the sun and the dome that the terrain leaves. An impostor has its place in
// the light map for those two. Last is how far up the thing the point is.
varying vec4 v_state;
varying vec3 v_tint;
#ifdef IMPOSTOR
// The frame's X axis, and its height in metres.
varying vec4 v_across;
#endif
