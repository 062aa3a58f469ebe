//! Hooks: the calls from shared code into a feature.
//!
//! In the web player each hook calls through a small record in the module's data. To leave a feature out, the linker
//! zeroes the records of that feature's hooks, and removes all the code and data that only they led to.

/// The first bytes of a hook's record. The next four are its feature's index, and the last four its function.
pub const HOOK_MARKER: [u8; 4] = *b"HOOK";

/// The size of a hook's record in wasm.
pub const HOOK_BYTES: usize = 12;

/// Evaluates an expression that belongs to a [`Feature`](crate::features::Feature). Gives `None`, without evaluating
/// it, in a web player that was linked without that feature.
#[macro_export]
macro_rules! hook {
    ($feature:ident, $body:expr) => {
        $crate::link::call::<{ $crate::features::Feature::$feature as u32 }, _, _>(
            // A closure that is not inlined loses the vector instructions that its caller was compiled with.
            #[cfg_attr(not(target_arch = "wasm32"), inline(always))]
            || $body,
        )
    };
}

#[repr(C)]
struct Hook<Body, Output> {
    marker: [u8; 4],
    feature: u32,
    call: Option<fn(Body) -> Output>,
}

/// What [`hook!`] expands to.
#[inline(always)]
pub fn call<const FEATURE: u32, Body: FnOnce() -> Output, Output>(body: Body) -> Option<Output> {
    if !cfg!(target_arch = "wasm32") {
        return Some(body());
    }
    let hook: &Hook<Body, Output> =
        const { &Hook { marker: HOOK_MARKER, feature: FEATURE, call: Some(|body: Body| body()) } };
    // If the compiler could see the record, it would call the function directly.
    std::hint::black_box(hook).call.map(|call| call(body))
}
