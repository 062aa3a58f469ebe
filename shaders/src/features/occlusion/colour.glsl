// What the eye multiplies the picture by, less one.
uniform float u_adaptation;

void occlusion_adaptation(inout float gain) {
    gain += u_adaptation;
}
