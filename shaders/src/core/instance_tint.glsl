// What a scattered thing's colour is multiplied by: dark and cool at -1, light and warm at 1.
vec3 tinted(float tint) {
    return exp(tint * vec3(0.95, 0.55, 0.15));
}
