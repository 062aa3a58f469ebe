//! Formatted text.

use egui::{RichText, Ui};
use farfield_formats::annotations::{Block, BlockKind, Span, is_allowed_link};

pub(super) fn ui(ui: &mut Ui, blocks: &[Block]) {
    for Block { kind, spans } in blocks {
        let size = if *kind == BlockKind::Heading { 16.5 } else { 15.0 };
        ui.add_space(4.0);
        ui.horizontal_wrapped(|ui| {
            ui.spacing_mut().item_spacing.x = 0.0;
            match kind {
                BlockKind::Bullet => _ = ui.label(RichText::new("•  ").size(size)),
                BlockKind::Numbered(number) => {
                    _ = ui.label(RichText::new(format!("{number}.  ")).size(size));
                }
                BlockKind::Paragraph | BlockKind::Heading => {}
            }
            for Span { text, bold, italic, link } in spans {
                let mut words = RichText::new(text).size(size);
                if *bold || *kind == BlockKind::Heading {
                    words = words.strong();
                }
                if *italic {
                    words = words.italics();
                }
                match link {
                    Some(address) if is_allowed_link(address) => {
                        _ = ui.hyperlink_to(words, address).on_hover_text(address);
                    }
                    _ => _ = ui.label(words),
                }
            }
        });
    }
}
