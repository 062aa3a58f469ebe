//! What software GL forgives and graphics cards do not, found by passing the shaders through ANGLE's translator.
#![cfg(test)]

mod angle;
mod uniformity;

use angle::{Context, Language, Stage, translate};
use farfield_shaders::core::GROUND;
use farfield_shaders::features::ground_materials::TERRAIN_DETAIL;
use farfield_shaders::{Dialect, Flags, Library, Shader, fullest_variants, tested_variants};

/// What the weakest contexts in use have.
#[derive(Clone, Copy)]
struct Limits {
    vertex_uniform_vectors: i32,
    fragment_uniform_vectors: i32,
    varying_vectors: i32,
    samplers: usize,
}

const FLOORS: Limits = Limits {
    vertex_uniform_vectors: 128,
    fragment_uniform_vectors: 64,
    varying_vectors: 8,
    samplers: 8,
};

/// The engine asks for a variant that is over the floors only where the context has that much.
fn limits_of(shader: &Shader) -> Limits {
    let has = |flag| shader.flags.contains(flag);
    let mut limits = FLOORS;
    if has(Flags::MANY_UNIFORMS) {
        limits.vertex_uniform_vectors = 512;
    }
    if has(Flags::MANY_SAMPLERS) {
        // OpenGL ES 3.0 promises both, and so does Direct3D 10.
        return Limits { samplers: 16, fragment_uniform_vectors: 224, ..limits };
    }
    let is = |other: Shader| shader.fragment == other.fragment;
    limits.samplers += usize::from(has(Flags::PARENT_FADE))
        + usize::from(is(GROUND) && has(Flags::SHADOWS) && !has(Flags::EIGHT_SAMPLERS))
        + usize::from(is(TERRAIN_DETAIL) && has(Flags::EVERY_MAP));
    limits
}

/// What would go wrong with a program on some card. It fails with ANGLE's log if a stage is refused.
fn faults_of([vertex, fragment]: &[String; 2], limits: Limits) -> Result<Vec<String>, String> {
    let usual = Context {
        has_explicit_lod: true,
        vertex_uniform_vectors: limits.vertex_uniform_vectors,
        fragment_uniform_vectors: limits.fragment_uniform_vectors,
    };
    let mut faults = Vec::new();
    // `gl_Position` is among them. It stands for `gl_FragCoord`, which WebGL counts as a varying.
    let varyings = translate(vertex, Stage::Vertex, Language::Hlsl, usual)?.varying_vectors;
    if varyings > limits.varying_vectors {
        faults.push(format!("it has {varyings} vectors of varyings"));
    }
    // Every Direct3D context has the extensions.
    let hlsl = translate(fragment, Stage::Fragment, Language::Hlsl, usual)?.code;
    faults.extend(direct3d_faults(&hlsl));
    let samplers = hlsl.matches("static const uint _").count();
    if samplers > limits.samplers {
        faults.push(format!("it has {samplers} samplers"));
    }
    for context in [usual, Context { has_explicit_lod: false, ..usual }] {
        let essl = translate(fragment, Stage::Fragment, Language::Essl, context)?.code;
        faults.extend(uniformity::undefined_derivatives(&essl));
        faults.extend(mediump_arithmetic(&essl));
    }
    Ok(faults)
}

fn direct3d_faults(hlsl: &str) -> impl Iterator<Item = String> {
    hlsl.lines().filter_map(|line| {
        // ANGLE's own name for an explicit level is `gl_texture2DLod`, without the zero.
        if line.contains("Lod0(") || line.contains("Lod0Bias(") {
            Some(format!("Direct3D reads only level 0, in a loop that is left early: {line}"))
        } else if line.contains("FLATTEN if") {
            Some(format!("Direct3D runs both sides, around a loop with a mipmapped read: {line}"))
        } else {
            None
        }
    })
}

/// `gl_FragCoord` is mediump, so it may only be copied into a variable.
fn mediump_arithmetic(essl: &str) -> impl Iterator<Item = String> {
    essl.lines()
        .filter(|line| line.contains("gl_FragCoord") && !line.ends_with(" = gl_FragCoord.xy;"))
        .map(|line| format!("it calculates with gl_FragCoord in half floats: {line}"))
}

#[test]
fn every_shader_is_right_on_direct3d_and_fits_the_weakest_contexts() {
    let mut report = Vec::new();
    for shader in tested_variants().iter().chain(&fullest_variants()) {
        let sources = Library::complete().sources(shader, Dialect::Es100).unwrap();
        let faults = faults_of(&sources, limits_of(shader)).unwrap_or_else(|log| vec![log]);
        if let Some(fault) = faults.first() {
            let flags: Vec<_> = sources[0]
                .lines()
                .skip(1)
                .map_while(|line| line.strip_prefix("#define "))
                .collect();
            report.push(format!("{} with {}: {fault}", shader.fragment, flags.join(" ")));
        }
    }
    assert!(report.is_empty(), "{}", report.join("\n"));
}

/// The faults of a program whose fragment stage has that body, as one text.
fn faults_of_body(body: &str) -> String {
    let vertex = "attribute vec2 a; varying vec2 uv; void main() { uv = a; gl_Position = a.xyxy; }";
    let fragment = format!(
        "precision highp float; uniform sampler2D map; uniform float u_on; varying vec2 uv;
        vec4 read() {{ return texture2D(map, uv); }}
        void cut() {{ if (uv.x > 0.5) discard; }}
        vec4 shade() {{ vec4 sum = vec4(0.0); {body} return sum; }}
        void main() {{ gl_FragColor = shade(); }}"
    );
    faults_of(&[vertex.into(), fragment], FLOORS).unwrap().join("\n")
}

#[test]
fn each_kind_of_fault_is_found() {
    for (body, fault) in [
        ("for (int i = 0; i < 4; i++) { sum += read(); if (u_on > 0.0) break; }", "only level 0"),
        ("if (u_on > 0.0) { for (int i = 0; i < 4; i++) sum += read(); }", "both sides"),
        ("for (int i = 0; i < 4; i++) { sum += read(); if (sum.x > 1.0) break; }", "some pixels"),
        ("if (uv.x > 0.5) return sum; sum = read();", "some pixels"),
        ("cut(); sum = texture2D(map, uv);", "some pixels"),
        ("if (uv.x > 0.5) sum.x = 1.0; else sum = read();", "some pixels"),
        ("sum = uv.x > 0.5 ? read() : sum;", "some pixels"),
        ("sum.x = fract(gl_FragCoord.x * 52.98);", "half floats"),
    ] {
        let faults = faults_of_body(body);
        assert!(faults.contains(fault), "{body}\n{faults}");
    }
}

#[test]
fn sound_code_passes() {
    for body in [
        "sum = read(); cut();",
        "if (u_on > 0.0) sum = read();",
        "if (uv.x > 0.5) sum.x = 1.0; sum += read();",
        "sum = (uv.x > 0.5 ? 1.0 : 2.0) * read();",
        "for (int i = 0; i < 4; i++) { sum.x += uv.x; if (sum.x > 1.0) break; } sum += read();",
    ] {
        assert_eq!(faults_of_body(body), "", "{body}");
    }
}

#[test]
fn each_floor_is_held() {
    let ground = Library::complete().sources(&GROUND, Dialect::Es100).unwrap();
    let faults =
        |limits| faults_of(&ground, limits).map_or_else(|log| log, |faults| faults.concat());
    assert_eq!(faults(FLOORS), "");
    assert!(faults(Limits { samplers: 7, ..FLOORS }).contains("8 samplers"));
    assert!(faults(Limits { varying_vectors: 3, ..FLOORS }).contains("4 vectors of varyings"));
    assert!(faults(Limits { vertex_uniform_vectors: 6, ..FLOORS }).contains("too many uniforms"));
    assert!(
        faults(Limits { fragment_uniform_vectors: 16, ..FLOORS }).contains("too many uniforms")
    );
}
