// What both stages of a patch's program must agree on.

// A planet's air is marched at the vertices, unless they are the few of a fixed mesh.
#if defined(ATMOSPHERE) && !defined(FIXED_MESH)
#define VERTEX_SCATTERING
#endif
