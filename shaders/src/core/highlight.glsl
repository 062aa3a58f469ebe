// GGX (Walter et al. 2007) with the visibility of Hammon 2017, times pi as all light is.
float highlight(vec3 normal, vec3 view, vec3 to_light, float alpha) {
    // The sine squared, from a cross product: one less the cosine squared is lost in mediump.
    vec3 aside = cross(normal, normalize(view + to_light));
    float lobe = alpha / mix(alpha * alpha, 1.0, dot(aside, aside));
    float lit = max(dot(normal, to_light), 0.0);
    float seen = max(dot(normal, view), 0.05);
    return min(lobe * lobe, 4000.0) * lit * 0.5 / mix(2.0 * lit * seen + 0.001, lit + seen, alpha);
}
