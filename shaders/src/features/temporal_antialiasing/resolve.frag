// Blends each pixel with what the last frame showed of the same point (Karis 2014). The samples are not jittered, since
// the motion that would make an edge crawl also moves them over it.
#include "core/fxaa.glsl"

#ifdef GL_FRAGMENT_PRECISION_HIGH
uniform highp sampler2D u_scene_depth;
#else
uniform sampler2D u_scene_depth;
#endif
uniform sampler2D u_history;
// From a place on the screen, one, and the near plane's distance over the point's, to the last frame's clip space.
uniform mat4 u_history_from_screen;
// The share that the last frame has in a pixel.
uniform float u_history_share;

// The most by which a history may stay out of its bounds.
uniform float u_most_slack;

// A rope that is thinner than a pixel has gaps in each frame, where nothing near is like its history. So a history that is out
// of bounds keeps this share of its excess.
const float SLACK = 0.6;

// Undoes `projected`, and gives the near plane's distance over that of the point.
float nearness(float depth) {
    float z = depth * 2.0 - 1.0;
    return max(-z, (1.0 - z) / 4097.0);
}

// A Catmull-Rom filter without its corners, in five reads (Jimenez 2016). A bilinear one would blur more with every frame.
vec3 history_at(vec2 uv) {
    vec2 middle = floor(uv / u_texel - 0.5) + 0.5;
    vec2 t = uv / u_texel - middle;
    vec2 before = -0.5 * t * (1.0 - t) * (1.0 - t);
    vec2 after = -0.5 * t * t * (1.0 - t);
    vec2 inner = 1.0 - before - after;
    vec2 between = (middle + t * (0.5 + t * (2.0 - 1.5 * t)) / inner) * u_texel;
    vec2 low = (middle - 1.0) * u_texel;
    vec2 high = (middle + 2.0) * u_texel;
    vec4 sum = vec4(texture2D(u_history, between).rgb, 1.0) * inner.x * inner.y
        + vec4(texture2D(u_history, vec2(low.x, between.y)).rgb, 1.0) * before.x * inner.y
        + vec4(texture2D(u_history, vec2(high.x, between.y)).rgb, 1.0) * after.x * inner.y
        + vec4(texture2D(u_history, vec2(between.x, low.y)).rgb, 1.0) * before.y * inner.x
        + vec4(texture2D(u_history, vec2(between.x, high.y)).rgb, 1.0) * after.y * inner.x;
    return sum.rgb / sum.a;
}

void main() {
    vec3 now = smoothed_scene();
    vec3 least = now;
    vec3 most = now;
    // An edge moves with the nearer of its two sides.
    float depth = texture2D(u_scene_depth, v_uv).r;
    vec2 way = vec2(1.0);
    for (int corner = 0; corner < 4; corner++) {
        vec3 neighbour = beside(way);
        least = min(least, neighbour);
        most = max(most, neighbour);
        depth = min(depth, texture2D(u_scene_depth, v_uv + way * u_texel).r);
        way = vec2(-way.y, way.x);
    }
    vec4 clip = u_history_from_screen * vec4(v_uv * 2.0 - 1.0, 1.0, nearness(depth));
    vec2 uv = clip.xy / clip.w * 0.5 + 0.5;
    vec3 history = history_at(uv);
    vec3 bounded = clamp(history, least, most);
    history = bounded + clamp((history - bounded) * SLACK, -u_most_slack, u_most_slack);
    bool has_history = u_history_share > 0.0 && uv == clamp(uv, 0.0, 1.0);
    o_colour = vec4(has_history ? mix(now, history, u_history_share) : now, 1.0);
}
