//! The site's HTML. Whatever a user wrote goes in as text.

use base64::prelude::{BASE64_STANDARD, Engine};
use farfield_formats::annotations::Annotations;
use farfield_formats::stream::Pointer;
use html_escape::{decode_html_entities, encode_double_quoted_attribute, encode_safe};
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};

use super::files::hash_in;
use super::{PLAYER_FOLDER, PageSettings, THUMBNAIL_FILE};
use crate::annotations::plain_text;

const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'_').remove(b'.');

pub(super) fn link(name: &str) -> String {
    format!("{}/", utf8_percent_encode(name, ESCAPED))
}

/// Whether Farfield wrote that page.
pub fn is_our_page(page: &str) -> bool {
    page.contains(r#"<meta name="generator" content="Farfield">"#)
}

/// `poster` is a JPEG. The page's rules for `nav` and `pre` are for the players of earlier releases, which it still
/// starts for their versions.
pub(super) fn scene(
    page_settings: PageSettings,
    annotations: &Annotations,
    pointer: &Pointer,
    poster: &[u8],
) -> String {
    let PageSettings { name, site_url, .. } = page_settings;
    let picture = site_url.map_or(THUMBNAIL_FILE.into(), |url| thumbnail_address(url, name));
    let poster = format!("data:image/jpeg;base64,{}", BASE64_STANDARD.encode(poster));
    // A user's braces must not be taken for places to fill.
    let escaped = |text: &str| encode_safe(text).replace('{', "&#123;");
    include_str!("scene.html")
        .replace("{script}", &pointer.player[0])
        .replace("{module}", &pointer.player[1])
        .replace("{picture}", &picture)
        .replace("{poster}", &poster)
        .replace("{summary}", &escaped(&summary_of(annotations)))
        .replace("{title}", &encode_safe(page_settings.heading()))
}

/// The description and the credits, on one line. The page comes before the first ground, so each is cut to what a link
/// preview shows of it. The player's About card has them whole.
fn summary_of(Annotations { description, credits, .. }: &Annotations) -> String {
    const MOST_CHARACTERS: [usize; 2] = [240, 120];
    let description =
        if description.is_empty() { "A world to explore in your browser" } else { description };
    let cut = |(text, most): (String, usize)| {
        let text = text.split_whitespace().collect::<Vec<_>>().join(" ");
        text.char_indices().nth(most).map_or(text.clone(), |(end, _)| format!("{}…", &text[..end]))
    };
    let parts =
        [description.to_owned(), plain_text(credits)].into_iter().zip(MOST_CHARACTERS).map(cut);
    parts.filter(|part| !part.is_empty()).collect::<Vec<_>>().join(" · ")
}

/// Escaped for an attribute.
fn thumbnail_address(site_url: &str, name: &str) -> String {
    let address = format!("{}/{}{THUMBNAIL_FILE}", site_url.trim_end_matches('/'), link(name));
    encode_double_quoted_attribute(&address.replace('{', "%7B")).into()
}

/// A scene's page, with the full address of its picture for link previews, unless it has one.
pub(super) fn at_site_url(page: &str, site_url: &str, name: &str) -> String {
    let tag = |picture: &str| format!(r#"<meta property="og:image" content="{picture}">"#);
    page.replacen(&tag(THUMBNAIL_FILE), &tag(&thumbnail_address(site_url, name)), 1)
}

/// A scene's page, loading the script and the module at those paths in place of its own.
pub(super) fn with_player(page: &str, player: &[String; 2]) -> String {
    // A user's text has no plain quotes, so none of it can pass for a path.
    let replace = |text| match str::strip_prefix(text, "../").and_then(|path| path.split_once('/'))
    {
        Some((PLAYER_FOLDER, file)) if hash_in(file).is_some() => {
            &player[usize::from(file.ends_with(".wasm"))]
        }
        _ => text,
    };
    page.split('"').map(replace).collect::<Vec<&str>>().join("\"")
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

/// A gallery with only the scenes whose links are picked.
pub(super) fn gallery_of_only(page: &str, is_kept: impl Fn(&str) -> bool) -> String {
    let stays = |line: &&str| match line
        .strip_prefix("<li><a href=\"")
        .and_then(|rest| rest.split_once("\"><img "))
    {
        Some((link, _)) => is_kept(link) || !is_our_page(page),
        None => true,
    };
    page.split_inclusive('\n').filter(stays).collect()
}
