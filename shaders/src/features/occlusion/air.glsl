// The share of the sun that models and plants keep from the eye.
uniform float u_eye_shade;

void occlusion_glare(inout vec3 light) {
    light *= 1.0 - u_eye_shade;
}
