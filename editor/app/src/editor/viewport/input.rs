//! From egui's events to the engine's.

use egui::{Key, PointerButton, Response};
use farfield_engine::Input;
use glam::{Vec2, vec2, vec3};

/// The points of scrolling that egui makes of one notch of a wheel.
const NOTCH_POINTS: f32 = 40.0;

/// For when the left button is a tool's: the right one then turns, and the middle one pans.
pub(super) fn beside_a_tool(response: &Response, input: Input) -> Input {
    let only =
        |button| if response.dragged_by(button) { input.rotation + input.pan } else { Vec2::ZERO };
    Input { rotation: only(PointerButton::Secondary), pan: only(PointerButton::Middle), ..input }
}

/// The keys that move the camera.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Keys {
    None,
    Arrows,
    All,
}

/// The mouse alone.
pub(in crate::editor) fn gather_input(response: &Response) -> Input {
    gather(response, Keys::None)
}

pub(super) fn gather(response: &Response, keys: Keys) -> Input {
    let drag = vec2(response.drag_delta().x, response.drag_delta().y) / response.rect.height();
    let (turning, hovered) = (response.dragged_by(PointerButton::Primary), response.hovered());
    let counts = |key: Key| keys == Keys::All || keys == Keys::Arrows && key.name().len() > 1;
    let is_typing = response.ctx.text_edit_focused();
    response.ctx.input(|input| {
        let held = |any: &[Key]| {
            let is_down = any.iter().any(|&key| counts(key) && input.key_down(key));
            f32::from(is_down && !is_typing && !input.modifiers.command)
        };
        let (turn, pan) =
            if turning && !input.modifiers.shift { (drag, Vec2::ZERO) } else { (Vec2::ZERO, drag) };
        Input {
            rotation: turn,
            pan,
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
