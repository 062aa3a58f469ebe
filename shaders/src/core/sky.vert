attribute vec2 a_corner;

// The camera's right, up and forward, scaled to span the view.
uniform mat4 u_direction_from_screen;

// The part of the screen to cover: its middle and half its size.
uniform vec4 u_frame;

varying vec3 v_direction;

void main() {
    vec2 screen = u_frame.xy + a_corner * u_frame.zw;
    v_direction = (u_direction_from_screen * vec4(screen, 1.0, 0.0)).xyz;
    gl_Position = vec4(screen, 1.0, 1.0);
}
