uniform sampler2D u_picture;

varying vec2 v_uv;

void main() {
    o_colour = vec4(texture2D(u_picture, v_uv).rgb, 1.0);
}
