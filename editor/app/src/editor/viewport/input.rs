//! From egui's events to the engine's.

use egui::{Key, PointerButton, Response};
use farfield_engine::Input;
use glam::{Vec2, vec2, vec3};

/// The points of scrolling that egui makes of one notch of a wheel.
const NOTCH_POINTS: f32 = 40.0;

/// The keys that move the camera.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Keys {
    None,
    Arrows,
    All,
}

/// The mouse alone.
pub(in crate::editor) fn gather_input(response: &Response) -> Input {
    gather(response, Keys::None, false)
}

/// The right button pans and the middle one turns, whatever the tool. The left one turns too, unless a tool has it.
/// Shift swaps turning and panning, so that either can be had without a middle button.
pub(super) fn gather(response: &Response, keys: Keys, tool_has_left_button: bool) -> Input {
    let drag = vec2(response.drag_delta().x, response.drag_delta().y) / response.rect.height();
    let by_left = response.dragged_by(PointerButton::Primary) && !tool_has_left_button;
    let turns = by_left || response.dragged_by(PointerButton::Middle);
    let pans = !turns && response.dragged_by(PointerButton::Secondary);
    let hovered = response.hovered();
    let counts = |key: Key| keys == Keys::All || keys == Keys::Arrows && key.name().len() > 1;
    let is_typing = response.ctx.text_edit_focused();
    response.ctx.input(|input| {
        let held = |any: &[Key]| {
            let is_down = any.iter().any(|&key| counts(key) && input.key_down(key));
            f32::from(is_down && !is_typing && !input.modifiers.command)
        };
        let (turns, pans) = if input.modifiers.shift { (pans, turns) } else { (turns, pans) };
        Input {
            rotation: if turns { drag } else { Vec2::ZERO },
            pan: if pans { drag } else { Vec2::ZERO },
            zoom: if hovered {
                input.smooth_scroll_delta.y / NOTCH_POINTS + input.zoom_delta().ln() * 6.0
            } else {
                0.0
            },
            travel: vec3(
                held(&[Key::D]) - held(&[Key::A]),
                held(&[Key::E]) - held(&[Key::Q]),
                held(&[Key::W, Key::ArrowUp]) - held(&[Key::S, Key::ArrowDown]),
            ),
            steer: held(&[Key::ArrowRight]) - held(&[Key::ArrowLeft]),
            // Shift alone is no move, and must not pause a tour.
            boost: input.modifiers.shift && !input.keys_down.is_empty(),
            jump: keys == Keys::All && !is_typing && input.key_pressed(Key::Space),
        }
    })
}
