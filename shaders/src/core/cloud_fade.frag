// The last hills give way to the clouds behind them. They stay opaque, so no other hill shows through.
#define IS_SKY
#include "core/air.glsl"
#include "core/cloud_map.glsl"

uniform sampler2D u_cloud_map;
uniform mat4 u_cloud_map_from_direction;

varying vec3 v_offset;

void main() {
    vec3 direction = normalize(v_offset * 0.001);
    vec4 clouds = read_clouds(u_cloud_map, u_cloud_map_from_direction, direction);
    float faded = distance_fade(v_offset);
    write_colour(from_afar(clouds.rgb, direction), clouds.a * faded * faded);
}
