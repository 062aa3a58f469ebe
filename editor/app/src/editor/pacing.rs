//! Spreads input over frames, however slow they are.
//!
//! When a frame takes long, many events come together. But egui aims a frame's events at the widgets and the focus of
//! the frame before, shows widgets only the last position and modifiers, and times clicks by their frames. So events
//! wait in a queue, each frame takes only those that cannot affect each other, and a press or a key waits until the
//! interface has finished reacting to the one before.

use std::collections::{HashSet, VecDeque};

use egui::{Context, Event, FullOutput, Id, InputOptions, Key, LayerId, Order, RawInput};

/// Input never waits longer than this for an interface that keeps changing.
const MOST_SETTLING_FRAMES: u8 = 4;

#[derive(Default)]
pub(super) struct Pacing {
    queue: VecDeque<Queued>,
    /// As the last frame left them.
    targets: Targets,
    /// Whether the last frame has changed those, or has started something that shows only in the next.
    is_settling: bool,
    settling_frames: u8,
    /// Whether the last frame asked for the next at once. If not, the editor has slept since.
    is_busy: bool,
    /// How long the last release of a button waited in the queue.
    release_wait_s: f64,
}

/// Events carry no time, so all that is known is between which two frames one happened.
struct Queued {
    event: Event,
    earliest_s: f64,
    latest_s: f64,
}

/// What decides where input goes.
#[derive(Default, PartialEq)]
struct Targets {
    focused: Option<Id>,
    /// Menus, dialogs and windows.
    layers: HashSet<LayerId>,
}

impl egui::Plugin for Pacing {
    fn debug_name(&self) -> &'static str {
        "pacing"
    }

    fn input_hook(&mut self, ctx: &Context, input: &mut RawInput) {
        // A second pass repeats its frame, and takes no input.
        if ctx.current_pass_index() > 0 {
            return;
        }
        let last_s = ctx.input(|input| input.time);
        let now_s = input.time.unwrap_or(last_s + f64::from(input.predicted_dt));
        // An editor that slept was woken by these events, so they are new.
        let earliest_s = if self.is_busy { last_s } else { now_s };
        let arrived = input.events.drain(..);
        self.queue.extend(arrived.map(|event| Queued { event, earliest_s, latest_s: now_s }));
        self.allow_for_lateness(ctx, now_s);

        let waits = self.is_settling && self.settling_frames < MOST_SETTLING_FRAMES;
        self.settling_frames = if waits { self.settling_frames + 1 } else { 0 };
        let mut batch = Batch { waits, is_typing: ctx.text_edit_focused(), ..Batch::default() };
        while let Some(queued) = self.queue.pop_front_if(|queued| batch.takes(&queued.event)) {
            if matches!(queued.event, Event::PointerButton { pressed: false, .. }) {
                self.release_wait_s = now_s - queued.latest_s;
            }
            input.events.push(queued.event);
        }
        self.is_settling = batch.has_aftermath;
    }

    fn on_end_pass(&mut self, ui: &mut egui::Ui) {
        let targets = ui.memory(|memory| Targets {
            focused: memory.focused(),
            layers: (memory.areas().visible_layer_ids().into_iter())
                .filter(|layer| layer.order != Order::Tooltip)
                .collect(),
        });
        self.is_settling |= std::mem::replace(&mut self.targets, targets) != self.targets;
        if self.is_settling || !self.queue.is_empty() {
            ui.ctx().request_repaint();
        }
    }

    fn output_hook(&mut self, _: &Context, output: &mut FullOutput) {
        self.is_busy = output.viewport_output.values().any(|it| it.repaint_delay.is_zero());
    }
}

impl Pacing {
    /// Keeps slow frames from turning a click into a long press, or a double click into two clicks.
    fn allow_for_lateness(&self, ctx: &Context, now_s: f64) {
        let is_button = |queued: &&Queued| matches!(queued.event, Event::PointerButton { .. });
        let late_s = self.queue.iter().find(is_button).map_or(0.0, |next| now_s - next.earliest_s);
        let usual = InputOptions::default();
        ctx.options_mut(|options| {
            options.input_options.max_click_duration = usual.max_click_duration + late_s;
            options.input_options.max_double_click_delay =
                usual.max_double_click_delay + (late_s - self.release_wait_s).max(0.0);
        });
    }
}

/// What the events of one frame have done so far.
#[derive(Default)]
struct Batch {
    /// Whether presses and keys must be left for a later frame.
    waits: bool,
    /// Whether a text field has the focus.
    is_typing: bool,
    has_move: bool,
    has_button: bool,
    has_release: bool,
    has_text: bool,
    has_command: bool,
    /// The key that is down. Its repeats and its text go with it.
    held: Option<Key>,
    /// Whether it has something that widgets answer with an action, whose effect shows a frame later.
    has_aftermath: bool,
}

impl Batch {
    /// Adds the event, unless it must begin another frame.
    ///
    /// Typing and the repeats of a held key are not spread out, or they would pile up behind slow frames.
    fn takes(&mut self, event: &Event) -> bool {
        let has_keys = self.has_text || self.has_command;
        #[expect(clippy::wildcard_enum_match_arm, reason = "egui has many other events")]
        match *event {
            Event::PointerMoved(_) | Event::PointerGone => {
                self.has_move = true;
                !self.has_button
            }
            Event::PointerButton { pressed, .. } => {
                if self.has_move || self.has_release || has_keys || pressed && self.waits {
                    return false;
                }
                (self.has_button, self.has_release) = (true, !pressed);
                self.has_aftermath |= !pressed;
                true
            }
            Event::ModifiersChanged(_) => !self.has_button && !self.has_command,
            Event::Key { key, pressed: false, .. } => {
                self.held.take_if(|held| *held == key);
                true
            }
            Event::Key { key, .. } if self.held == Some(key) => true,
            Event::Key { key, modifiers, .. } => {
                let leaves_field = matches!(key, Key::Enter | Key::Escape | Key::Tab);
                let steps = matches!(key, Key::ArrowUp | Key::ArrowDown);
                let is_command = !self.is_typing || leaves_field || steps || modifiers.command;
                let is_taken = if is_command { self.takes_command() } else { self.takes_text() };
                self.held = Some(key);
                self.has_aftermath |= is_taken && leaves_field;
                is_taken
            }
            Event::Text(_) => self.held.is_some() || self.takes_text(),
            Event::Ime(_) => self.takes_text(),
            Event::Copy | Event::Cut | Event::Paste(_) => self.takes_command(),
            _ => true,
        }
    }

    fn takes_text(&mut self) -> bool {
        self.has_text = true;
        !(self.waits || self.has_button || self.has_command)
    }

    fn takes_command(&mut self) -> bool {
        let is_first = !(self.waits || self.has_button || self.has_text || self.has_command);
        self.has_command = true;
        is_first
    }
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

    fn taken(events: &[Event], mut batch: Batch) -> usize {
        events.iter().take_while(|event| batch.takes(event)).count()
    }

    #[test]
    fn typing_takes_one_frame_and_the_key_that_leaves_the_field_the_next() {
        let typing = Batch { is_typing: true, ..Batch::default() };
        assert_eq!(taken(&taps(&[Key::A, Key::B, Key::Enter, Key::H]), typing), 4);
    }

    #[test]
    fn a_held_key_takes_one_frame_and_a_tapped_key_one_for_each_tap() {
        assert_eq!(taken(&vec![key(Key::W, true); 30], Batch::default()), 30);
        assert_eq!(taken(&taps(&[Key::W; 30]), Batch::default()), 2);
    }

    #[test]
    fn moves_and_releases_do_not_wait_for_the_interface_and_presses_do() {
        let button = |pressed| Event::PointerButton {
            pos: Pos2::ZERO,
            button: PointerButton::Primary,
            pressed,
            modifiers: Modifiers::NONE,
        };
        let events =
            [Event::PointerMoved(Pos2::ZERO), button(false), button(true), key(Key::A, true)];
        let counts = events.map(|event| taken(&[event], Batch { waits: true, ..Batch::default() }));
        assert_eq!(counts, [1, 1, 0, 0]);
    }
}
