#define IMPOSTOR
#include "features/plants/foliage.glsl"
