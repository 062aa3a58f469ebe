//! The site's HTML. Whatever a user wrote goes in as text.

use farfield_formats::stream::Pointer;
use html_escape::{decode_html_entities, encode_double_quoted_attribute, encode_safe};
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};

use super::{PageSettings, THUMBNAIL_FILE};

const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'_').remove(b'.');

pub(super) fn link(name: &str) -> String {
    format!("{}/", utf8_percent_encode(name, ESCAPED))
}

pub(super) fn is_ours(page: &str) -> bool {
    page.contains(r#"<meta name="generator" content="Farfield">"#)
}

pub(super) fn scene(page_settings: PageSettings, pointer: &Pointer) -> String {
    let PageSettings { name, site_url, .. } = page_settings;
    let folder = site_url.map(|url| format!("{}/{}", url.trim_end_matches('/'), link(name)));
    let picture = format!("{}{THUMBNAIL_FILE}", folder.unwrap_or_default()).replace('{', "%7B");
    // The title goes in last, so that braces in it are not taken for places to fill.
    include_str!("scene.html")
        .replace("{script}", &pointer.player[0])
        .replace("{module}", &pointer.player[1])
        .replace("{picture}", &encode_double_quoted_attribute(&picture))
        .replace("{title}", &encode_safe(page_settings.heading()))
}

pub(super) fn title_of(page: &str) -> Option<String> {
    let (title, _) = page.split_once("<title>")?.1.split_once("</title>")?;
    Some(decode_html_entities(title).into())
}

/// `scenes` are the name and the page of each.
pub(super) fn gallery(scenes: &[(String, String)]) -> String {
    let item = |(name, page): &(String, String)| {
        let title = title_of(page).unwrap_or_else(|| name.clone());
        format!(
            "<li><a href=\"{0}\"><img src=\"{0}{THUMBNAIL_FILE}\" alt=\"\" loading=\"lazy\"><b>{1}</b><small>{2}</small></a>\n",
            link(name),
            encode_safe(&title),
            encode_safe(name)
        )
    };
    include_str!("gallery.html").replace("{scenes}", &scenes.iter().map(item).collect::<String>())
}
