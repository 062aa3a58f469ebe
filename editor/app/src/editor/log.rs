//! Messages, and the panel that lists them.

use egui::{Color32, RichText, ScrollArea, Ui};

use super::theme;

const KEPT_MESSAGES: usize = 500;

struct Message {
    colour: Option<Color32>,
    text: String,
}

#[derive(Default)]
pub(super) struct Log {
    messages: Vec<Message>,
    /// Whether the panel shows. An error opens it.
    pub(super) open: bool,
}

impl Log {
    pub(super) fn note(&mut self, text: impl Into<String>) {
        self.push(None, text.into());
    }

    pub(super) fn warning(&mut self, text: &str) {
        self.push(Some(theme::WARNING), format!("Warning: {text}"));
    }

    pub(super) fn error(&mut self, error: &anyhow::Error) {
        self.push(Some(theme::ERROR), format!("Error: {error:#}"));
        self.open = true;
    }

    fn push(&mut self, colour: Option<Color32>, text: String) {
        if self.messages.last().is_some_and(|last| last.text == text) {
            return;
        }
        if self.messages.len() == KEPT_MESSAGES {
            self.messages.remove(0);
        }
        self.messages.push(Message { colour, text });
    }

    pub(super) fn latest(&self) -> Option<RichText> {
        self.messages.last().map(Message::rich_text)
    }

    pub(super) fn ui(&self, ui: &mut Ui) {
        ScrollArea::vertical().auto_shrink(false).stick_to_bottom(true).show(ui, |ui| {
            for message in &self.messages {
                ui.label(message.rich_text());
            }
        });
    }
}

impl Message {
    fn rich_text(&self) -> RichText {
        self.colour.into_iter().fold(RichText::new(&self.text), RichText::color)
    }
}
