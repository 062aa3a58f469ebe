//! Messages, and the panel that lists them.

use egui::{RichText, ScrollArea, Ui, Visuals};
use farfield_formats::document::AssetPath;

const KEPT_MESSAGES: usize = 500;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Severity {
    Error,
    Warning,
    Note,
}

impl Severity {
    pub(super) fn colour(self, visuals: &Visuals) -> egui::Color32 {
        match self {
            Self::Error => visuals.error_fg_color,
            Self::Warning => visuals.warn_fg_color,
            Self::Note => visuals.text_color(),
        }
    }
}

/// What is wrong with the scene now.
#[derive(Clone)]
pub(super) struct Problem {
    pub(super) severity: Severity,
    pub(super) text: String,
    /// The file that it is about, if that is an asset.
    pub(super) file: Option<AssetPath>,
}

#[derive(Default)]
pub(super) struct Log {
    messages: Vec<(Severity, String)>,
    /// What the user asked for and did not get. Each is a problem until it is dismissed.
    pub(super) failures: Vec<String>,
    /// Whether an error has come that the Problems panel has not been opened for.
    pub(super) is_alarmed: bool,
}

impl Log {
    pub(super) fn note(&mut self, text: impl Into<String>) {
        self.push(Severity::Note, text.into());
    }

    pub(super) fn warning(&mut self, text: &str) {
        self.push(Severity::Warning, format!("Warning: {text}"));
    }

    pub(super) fn error(&mut self, error: &anyhow::Error) {
        let text = format!("{error:#}");
        self.alarm(&text);
        if !self.failures.contains(&text) {
            self.failures.push(text);
        }
    }

    /// An error that is listed as a problem by whatever has it, for as long as it lasts.
    pub(super) fn alarm(&mut self, text: &str) {
        self.push(Severity::Error, format!("Error: {text}"));
        self.is_alarmed = true;
    }

    fn push(&mut self, severity: Severity, text: String) {
        if self.messages.last().is_some_and(|(_, last)| *last == text) {
            return;
        }
        if self.messages.len() == KEPT_MESSAGES {
            self.messages.remove(0);
        }
        self.messages.push((severity, text));
    }

    pub(super) fn latest(&self, visuals: &Visuals) -> Option<RichText> {
        self.messages
            .last()
            .map(|(severity, text)| RichText::new(text).color(severity.colour(visuals)))
    }

    pub(super) fn ui(&self, ui: &mut Ui) {
        ScrollArea::vertical().auto_shrink(false).stick_to_bottom(true).show(ui, |ui| {
            for (severity, text) in &self.messages {
                let text = RichText::new(text).color(severity.colour(ui.visuals()));
                ui.add(egui::Label::new(text).selectable(true));
            }
        });
    }
}
