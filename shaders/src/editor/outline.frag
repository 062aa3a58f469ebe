// White where a selected model is.
uniform sampler2D u_image;
// The width of the line, in widths and heights of the picture.
uniform vec2 u_reach;

varying vec2 v_uv;

float mask(float x, float y) {
    return texture2D(u_image, v_uv + vec2(x, y) * u_reach).r;
}

void main() {
    float around = mask(1.0, 0.4) + mask(-0.4, 1.0) + mask(-1.0, -0.4) + mask(0.4, -1.0);
    o_colour = vec4(1.0, 0.62, 0.15, min(around, 1.0) * (1.0 - mask(0.0, 0.0)));
}
