attribute vec2 a_corner;

// The camera's right, up and forward, scaled to span the view.
uniform mat4 u_direction_from_screen;

varying vec3 v_direction;

void main() {
    v_direction = (u_direction_from_screen * vec4(a_corner, 1.0, 0.0)).xyz;
    gl_Position = vec4(a_corner, 1.0, 1.0);
}
