uniform vec4 u_colour;

#ifdef READ_HEIGHTS
varying float v_height;
#endif

void main() {
    o_colour = u_colour;
#ifdef READ_HEIGHTS
    // In 128ths of a metre from 65,536 m down, as three bytes.
    vec3 high = floor((v_height + 65536.0) * vec3(128.0, 0.5, 0.001953125));
    o_colour = vec4((high - 256.0 * vec3(high.yz, 0.0)) / 255.0, 1.0);
#endif
}
