//! The site's HTML. Whatever a user wrote goes in as text.

use farfield_formats::stream::POINTER_FILE;
use html_escape::{decode_html_entities, encode_safe};
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};

const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'_').remove(b'.');

pub(super) fn link(name: &str) -> String {
    format!("{}/", utf8_percent_encode(name, ESCAPED))
}

pub(super) fn is_ours(page: &str) -> bool {
    page.contains(r#"<meta name="generator" content="Farfield">"#)
}

pub(super) fn scene(title: &str, script: &str, module: &str) -> String {
    // The title goes in last, so that braces in it are not taken for places to fill.
    include_str!("scene.html")
        .replace("{script}", script)
        .replace("{module}", module)
        .replace("{pointer}", POINTER_FILE)
        .replace("{title}", &encode_safe(title))
}

/// `scenes` are the name and the page of each.
pub(super) fn gallery(scenes: &[(String, String)]) -> String {
    let item = |(name, page): &(String, String)| {
        let title = page.split_once("<title>").and_then(|(_, rest)| rest.split_once("</title>"));
        let title = title.map_or(name.into(), |(title, _)| decode_html_entities(title));
        format!(
            "<li><a href=\"{}\">{}<small>{}</small></a>\n",
            link(name),
            encode_safe(&title),
            encode_safe(name)
        )
    };
    include_str!("gallery.html").replace("{scenes}", &scenes.iter().map(item).collect::<String>())
}
