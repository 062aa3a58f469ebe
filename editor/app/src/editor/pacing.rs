//! Spreads a drag over frames, however slow they are.
//!
//! Widgets see the pointer once a frame. When a frame takes long, a press, some moves and a release come
//! together, and a drag would miss its handle or stop short.

use egui::{Context, Event, RawInput};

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
        let end = end_of_frame(&input.events, ctx.input(|input| input.pointer.any_down()));
        self.held_back = input.events.split_off(end);
    }

    fn on_end_pass(&mut self, ui: &mut egui::Ui) {
        if !self.held_back.is_empty() {
            ui.ctx().request_repaint();
        }
    }
}

/// How many of the events one frame may take: it does not move after a press, nor let go after a drag.
fn end_of_frame(events: &[Event], was_down: bool) -> usize {
    let (mut has_pressed, mut has_dragged) = (false, false);
    for (index, event) in events.iter().enumerate() {
        #[expect(clippy::wildcard_enum_match_arm, reason = "egui has many other events")]
        match event {
            Event::PointerMoved(_) if has_pressed => return index,
            Event::PointerMoved(_) => has_dragged = was_down,
            Event::PointerButton { .. } if has_dragged => return index,
            Event::PointerButton { .. } => has_pressed = true,
            _ => {}
        }
    }
    events.len()
}
