// How much brighter the eye has made the picture, less one.
uniform float u_adaptation;

void occlusion_adaptation(inout float gain) {
    gain += u_adaptation;
}
