// How wet the ground is at the point that is being shaded. `WaterSample` in the world has the same steps: the lushest ground, a dry
// gravel bar and the water's edge.
float wetness;
const float GREEN = 0.5;
const float GRAVEL = 0.75;
const float EDGE = 0.85;

// The wetness has the lower half of a painted river's channel.
void fresh_water_light_map(inout vec4 light) {
    wetness = min(2.0 * light.w, 1.0);
    light.w = max(2.0 * light.w - 1.0, 0.0);
}
