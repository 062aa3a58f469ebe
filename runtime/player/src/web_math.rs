//! The browser's own sine, cosine, arctangent and power, in the place of 4 kB of the standard library's.
//! Nothing that must be the same on every target uses them.
#![expect(unsafe_code, reason = "the compiler calls these by their C names")]

use wasm_bindgen::prelude::*;

#[wasm_bindgen(js_namespace = Math)]
extern "C" {
    fn sin(angle: f32) -> f32;
    fn cos(angle: f32) -> f32;
    fn log2(number: f32) -> f32;
    #[wasm_bindgen(js_name = atan2)]
    fn angle_of(y: f64, x: f64) -> f64;
    fn pow(base: f32, exponent: f32) -> f32;
}

#[unsafe(no_mangle)]
extern "C" fn sinf(angle: f32) -> f32 {
    sin(angle)
}

#[unsafe(no_mangle)]
extern "C" fn cosf(angle: f32) -> f32 {
    cos(angle)
}

#[unsafe(no_mangle)]
extern "C" fn powf(base: f32, exponent: f32) -> f32 {
    pow(base, exponent)
}

#[unsafe(no_mangle)]
extern "C" fn atan2f(y: f32, x: f32) -> f32 {
    angle_of(y.into(), x.into()) as f32
}

#[unsafe(no_mangle)]
extern "C" fn atan2(y: f64, x: f64) -> f64 {
    angle_of(y, x)
}

#[unsafe(no_mangle)]
extern "C" fn log2f(number: f32) -> f32 {
    log2(number)
}
