#include "features/plants/foliage.glsl"
