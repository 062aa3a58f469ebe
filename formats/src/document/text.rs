use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// Decodes a text file however it was saved, with every line ending in `\n`.
///
/// A byte-order mark decides. Without one, a zero byte in the first character means UTF-16, and
/// what is not UTF-8 is taken as Windows-1252.
pub fn decode_text(bytes: &[u8]) -> String {
    let (text, ..) = encoding_of(bytes).decode(bytes);
    // DOS tools end a file with Ctrl-Z.
    let text = text.trim_end_matches('\x1a');
    if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text.into() }
}

/// Saves `text` the way that `earlier` was saved: in its encoding, if that has all the characters,
/// and with its mark and its line endings.
pub(super) fn encode_like(text: &str, earlier: &[u8]) -> Vec<u8> {
    let encoding = encoding_of(earlier);
    let mark = Encoding::for_bom(earlier).map_or("", |_| "\u{feff}");
    let ending = if encoding.decode(earlier).0.contains("\r\n") { "\r\n" } else { "\n" };
    let text = format!("{mark}{}", text.replace('\n', ending));
    let wide = |bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    match encoding.encode(&text) {
        _ if encoding == UTF_16LE => wide(u16::to_le_bytes),
        _ if encoding == UTF_16BE => wide(u16::to_be_bytes),
        (bytes, _, false) if encoding_of(&bytes) == encoding => bytes.into(),
        _ => text.as_bytes().into(),
    }
}

fn encoding_of(bytes: &[u8]) -> &'static Encoding {
    match (Encoding::for_bom(bytes), bytes) {
        (Some((marked, _)), _) => marked,
        (_, [0, 1..=127, ..]) => UTF_16BE,
        (_, [1..=127, 0, ..]) => UTF_16LE,
        _ if std::str::from_utf8(bytes).is_ok() => UTF_8,
        _ => WINDOWS_1252,
    }
}
