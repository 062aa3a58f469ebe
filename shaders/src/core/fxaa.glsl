// Smooths the steps of the scene target, where there is no multisampling (after FXAA, Lottes 2009).
uniform sampler2D u_scene;
uniform vec2 u_texel;

varying vec2 v_uv;

vec3 beside(vec2 texels) {
    return texture2D(u_scene, v_uv + texels * u_texel).rgb;
}

vec3 smoothed_scene() {
    // Each read is the mean of four pixels. Green stands for brightness.
    vec4 corners = vec4(beside(vec2(-0.5)).g, beside(vec2(0.5, -0.5)).g, beside(vec2(-0.5, 0.5)).g,
        beside(vec2(0.5)).g);
    vec2 along = vec2(dot(corners, vec4(-1.0, -1.0, 1.0, 1.0)), dot(corners, vec4(1.0, -1.0, 1.0, -1.0)));
    // A shallow edge has long steps. The floor keeps faint texture as sharp as it was.
    along = clamp(along / (min(abs(along.x), abs(along.y)) + 0.12), -2.5, 2.5);
    return (beside(along * -0.5) + beside(along * -0.17) + beside(along * 0.17) + beside(along * 0.5)) * 0.25;
}
