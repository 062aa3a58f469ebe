//! Reads the Markdown that a designer writes. Whatever it has besides emphasis, links, headings and lists stays as words,
//! HTML included.

use farfield_formats::annotations::{Block, BlockKind, RichText, Span, is_allowed_link};
use pulldown_cmark::{Event, LinkType, Parser, Tag, TagEnd};

/// The text, and the addresses of the links that a visitor may not be sent to. Their words stay.
pub(super) fn parse(markdown: &str) -> (RichText, Vec<String>) {
    // A text in `scene.ron` may be indented along with the file, and that must not make it a block of code.
    let unindented = markdown.lines().map(str::trim).collect::<Vec<_>>().join("\n");
    let mut builder = Builder::default();
    Parser::new(&unindented).for_each(|event| builder.take(event));
    builder.end_block();
    (builder.blocks, builder.refused)
}

/// The words alone, on one line.
pub(crate) fn plain_text(text: &RichText) -> String {
    let of_block =
        |block: &Block| block.spans.iter().map(|span| span.text.as_str()).collect::<String>();
    let blocks: Vec<_> = text.iter().map(of_block).collect();
    blocks.iter().flat_map(|block| block.split_whitespace()).collect::<Vec<_>>().join(" ")
}

#[derive(Default)]
struct Builder {
    blocks: RichText,
    refused: Vec<String>,
    open: Block,
    /// How many marks of each kind enclose the words that come next.
    bold: usize,
    italic: usize,
    link: Option<String>,
    /// For each list that is open, the number of its next item, if it is numbered.
    lists: Vec<Option<u64>>,
}

impl Builder {
    fn take(&mut self, event: Event) {
        match event {
            Event::Start(Tag::Strong) => self.bold += 1,
            Event::End(TagEnd::Strong) => self.bold -= 1,
            Event::Start(Tag::Emphasis) => self.italic += 1,
            Event::End(TagEnd::Emphasis) => self.italic -= 1,
            Event::Start(Tag::Link { link_type, dest_url, .. }) => {
                let scheme = if link_type == LinkType::Email { "mailto:" } else { "" };
                let address = format!("{scheme}{dest_url}");
                if is_allowed_link(&address) {
                    self.link = Some(address);
                } else {
                    self.refused.push(address);
                }
            }
            Event::End(TagEnd::Link) => self.link = None,
            Event::Start(Tag::Heading { .. }) => self.begin_block(BlockKind::Heading),
            Event::Start(Tag::List(first)) => self.lists.push(first),
            Event::End(TagEnd::List(_)) => _ = self.lists.pop(),
            Event::Start(Tag::Item) => {
                let next = self.lists.last_mut().and_then(Option::as_mut);
                let number = next.map(|next| std::mem::replace(next, *next + 1) as u32);
                self.begin_block(number.map_or(BlockKind::Bullet, BlockKind::Numbered));
            }
            Event::End(
                TagEnd::Paragraph
                | TagEnd::Heading(_)
                | TagEnd::Item
                | TagEnd::CodeBlock
                | TagEnd::HtmlBlock,
            ) => self.end_block(),
            Event::Text(words)
            | Event::Code(words)
            | Event::Html(words)
            | Event::InlineHtml(words) => self.add(&words),
            // A designer who begins a new line means one.
            Event::SoftBreak | Event::HardBreak => self.add("\n"),
            _ => {}
        }
    }

    fn begin_block(&mut self, kind: BlockKind) {
        self.end_block();
        self.open.kind = kind;
    }

    fn end_block(&mut self) {
        let mut block = std::mem::take(&mut self.open);
        if let Some(last) = block.spans.last_mut() {
            last.text.truncate(last.text.trim_end().len());
            block.spans = block.spans.into_iter().flat_map(with_bare_links).collect();
            self.blocks.push(block);
        }
    }

    fn add(&mut self, words: &str) {
        let (bold, italic) = (self.bold > 0, self.italic > 0);
        match self.open.spans.last_mut() {
            Some(last) if (last.bold, last.italic, &last.link) == (bold, italic, &self.link) => {
                last.text.push_str(words);
            }
            _ => self.open.spans.push(Span {
                text: words.into(),
                bold,
                italic,
                link: self.link.clone(),
            }),
        }
    }
}

/// Makes a link of each word that is an address.
fn with_bare_links(span: Span) -> Vec<Span> {
    if span.link.is_some() {
        return vec![span];
    }
    let (mut spans, mut words) = (Vec::new(), String::new());
    for word in span.text.split_inclusive(char::is_whitespace) {
        let address = word.trim_end().trim_end_matches(['.', ',', ';', ':', '!', '?']);
        if is_allowed_link(address) {
            spans.push(Span { text: std::mem::take(&mut words), ..span.clone() });
            spans.push(Span { text: address.into(), link: Some(address.into()), ..span.clone() });
            words.push_str(&word[address.len()..]);
        } else {
            words.push_str(word);
        }
    }
    spans.push(Span { text: words, ..span });
    spans.retain(|span| !span.text.is_empty());
    spans
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Each block's kind, and its spans with their styles spelled out.
    fn described(markdown: &str) -> Vec<(BlockKind, String)> {
        let span = |Span { text, bold, italic, link }: &Span| {
            let marks =
                [(*bold, "B"), (*italic, "I")].map(|(is_on, mark)| if is_on { mark } else { "" });
            format!("{}[{text}]{}", marks.concat(), link.as_deref().unwrap_or_default())
        };
        parse(markdown)
            .0
            .iter()
            .map(|block| (block.kind, block.spans.iter().map(span).collect()))
            .collect()
    }

    #[test]
    fn emphasis_links_headings_and_lists_are_read() {
        let text = "# Gate\r\n    Built in **12*90***.\nSee [this](https://a.example/x), or https://b.example.\n\n- one\n\n- two\n\n3. three\n4. <me@c.example>";
        let expected = [
            (BlockKind::Heading, "[Gate]"),
            (
                BlockKind::Paragraph,
                "[Built in ]B[12]BI[90][.\nSee ][this]https://a.example/x[, or ][https://b.example]https://b.example[.]",
            ),
            (BlockKind::Bullet, "[one]"),
            (BlockKind::Bullet, "[two]"),
            (BlockKind::Numbered(3), "[three]"),
            (BlockKind::Numbered(4), "[me@c.example]mailto:me@c.example"),
        ];
        assert_eq!(described(text), expected.map(|(kind, spans)| (kind, spans.into())));
    }

    #[test]
    fn html_stays_words_and_only_three_schemes_are_links() {
        for html in
            ["<script>alert(1)</script>", "a <img src=x onerror=alert(1)> b", "1 < 2 & 3 > 2"]
        {
            assert_eq!(described(html), [(BlockKind::Paragraph, format!("[{html}]"))]);
        }
        for address in [
            "javascript:alert(1)",
            "data:text/html,x",
            "//a.example",
            "file:///etc/passwd",
            "page.html",
        ] {
            let (text, refused) = parse(&format!("[words]({address})"));
            assert_eq!(
                (plain_text(&text), &text[0].spans[0].link, refused),
                ("words".into(), &None, vec![address.to_owned()])
            );
        }
    }
}
