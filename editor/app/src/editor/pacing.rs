//! Spreads input over frames, however slow they are.
//!
//! Widgets see the pointer once a frame, and commands see the keys in no order. When a frame takes long, many events
//! come together. A drag would then miss its handle or stop short, and a key would act on what was selected before a click.

use egui::{Context, Event, Key, RawInput};

#[derive(Default)]
pub(super) struct Pacing {
    held_back: Vec<Event>,
}

impl egui::Plugin for Pacing {
    fn debug_name(&self) -> &'static str {
        "pacing"
    }

    fn input_hook(&mut self, ctx: &Context, input: &mut RawInput) {
        input.events.splice(..0, self.held_back.drain(..));
        let end = end_of_gesture(&input.events)
            .min(end_of_command(&input.events, ctx.text_edit_focused()));
        self.held_back = input.events.split_off(end);
    }

    fn on_end_pass(&mut self, ui: &mut egui::Ui) {
        if !self.held_back.is_empty() {
            ui.ctx().request_repaint();
        }
    }
}

/// How many of the events one frame may take, so that the pointer either moves or works its buttons.
fn end_of_gesture(events: &[Event]) -> usize {
    let first_move = events.iter().position(|event| matches!(event, Event::PointerMoved(_)));
    let first_button = events.iter().position(|event| matches!(event, Event::PointerButton { .. }));
    first_move.zip(first_button).map_or(events.len(), |(moved, button)| moved.max(button))
}

/// How many of the events one frame may take, so that nothing shares it with a command, and no key follows a click.
///
/// Typing and the repeats of a held key are not spread out, or they would pile up behind slow frames. Nor are the two
/// clicks of a double click, which egui tells by the time between their frames.
fn end_of_command(events: &[Event], is_typing: bool) -> usize {
    let (mut has_clicked, mut has_command, mut held) = (false, false, None);
    for (index, event) in events.iter().enumerate() {
        #[expect(clippy::wildcard_enum_match_arm, reason = "egui has many other events")]
        match *event {
            Event::PointerButton { .. } if has_command => return index,
            Event::PointerButton { pressed, .. } => has_clicked |= !pressed,
            Event::Key { key, pressed: false, .. } => _ = held.take_if(|held| *held == key),
            Event::Key { key, .. } if held == Some(key) => {}
            Event::Key { .. } | Event::Copy | Event::Cut | Event::Paste(_)
                if has_clicked || has_command =>
            {
                return index;
            }
            Event::Key { key, modifiers, .. } => {
                let leaves_field = matches!(key, Key::Enter | Key::Escape | Key::Tab);
                has_command = !is_typing || leaves_field || modifiers.command;
                held = Some(key);
            }
            Event::Copy | Event::Cut | Event::Paste(_) => has_command = true,
            _ => {}
        }
    }
    events.len()
}

#[cfg(test)]
mod tests {
    use egui::{Modifiers, PointerButton, Pos2};

    use super::*;

    fn key(key: Key, pressed: bool) -> Event {
        Event::Key { key, physical_key: None, pressed, repeat: false, modifiers: Modifiers::NONE }
    }

    fn taps(keys: &[Key]) -> Vec<Event> {
        keys.iter().flat_map(|&tapped| [key(tapped, true), key(tapped, false)]).collect()
    }

    #[test]
    fn typing_takes_one_frame_up_to_the_key_that_leaves_the_field() {
        assert_eq!(end_of_command(&taps(&[Key::A, Key::B, Key::Enter, Key::H]), true), 6);
    }

    #[test]
    fn a_held_key_takes_one_frame_and_a_tapped_key_one_for_each_tap() {
        assert_eq!(end_of_command(&vec![key(Key::W, true); 30], false), 30);
        assert_eq!(end_of_command(&taps(&[Key::W; 30]), false), 2);
    }

    #[test]
    fn a_double_click_takes_one_frame_and_a_key_after_it_the_next() {
        let button = |pressed| Event::PointerButton {
            pos: Pos2::ZERO,
            button: PointerButton::Primary,
            pressed,
            modifiers: Modifiers::NONE,
        };
        let events = [[true, false, true, false].map(button).into(), taps(&[Key::Delete])].concat();
        assert_eq!(end_of_command(&events, false), 4);
    }
}
