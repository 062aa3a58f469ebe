// The exposure and the white balance together.
uniform vec3 u_gain;
// The contrast, the brightness that it leaves as it is, and the saturation.
uniform vec3 u_grade;

void grading_grade(inout vec3 light) {
    light *= u_gain;
    float brightness = luminance(light) + 0.00001;
    light = max(mix(vec3(brightness), light, u_grade.z), 0.0) * pow(brightness * adaptation() / u_grade.y, u_grade.x - 1.0);
}
