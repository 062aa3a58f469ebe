//! The names of the modifier keys. Hints are written with Ctrl and Alt, which a Mac calls Cmd and Option.
//!
//! The viewport's hint, a command's help and a field's caption all pass through [`localised`].

use std::borrow::Cow;
use std::cell::Cell;

thread_local! {
    /// Commands are listed where no `Context` is at hand, so its answer is kept here.
    static IS_MAC: Cell<bool> = const { Cell::new(false) };
}

/// Takes the operating system from egui, as the shortcuts in the menus do.
pub(super) fn follow(ctx: &egui::Context) {
    IS_MAC.set(ctx.os().is_mac());
}

/// `text` with each key named as this keyboard names it.
pub(super) fn localised(text: &str) -> Cow<'_, str> {
    if !IS_MAC.get() {
        return text.into();
    }
    let words = text.split_inclusive(|letter: char| !letter.is_alphanumeric());
    let renamed = words.map(|word| match word.trim_end_matches(|it: char| !it.is_alphanumeric()) {
        "Ctrl" => word.replace("Ctrl", "Cmd"),
        "Alt" => word.replace("Alt", "Option"),
        _ => word.into(),
    });
    renamed.collect::<String>().into()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_whole_words_are_renamed() {
        IS_MAC.set(true);
        assert_eq!(localised("Ctrl-click · Alt+H · Altitude"), "Cmd-click · Option+H · Altitude");
    }
}
