//! The document and its bytes: in a GLB's chunks, in data URIs, or in files beside it.

use std::collections::hash_map::{Entry, HashMap};
use std::path::{Path, PathBuf};
use std::rc::Rc;

use base64::Engine;
use base64::engine::{DecodePaddingMode, GeneralPurpose, GeneralPurposeConfig};
use farfield_formats::document::decode_text;
use gltf_json::buffer::View;
use gltf_json::{Index, Root};
use percent_encoding::percent_decode_str;
use serde::Deserialize;

use super::{Checked, entry, refusal};
use crate::error::InFile;
use crate::features::models::import::read_limited;
use crate::import::Finder;
use crate::{Error, Result};

pub(super) struct Container<'a> {
    pub(super) root: Root,
    /// The model's own, then those of its buffers.
    pub(super) files: Vec<PathBuf>,
    /// The length of all the buffers together. A file that several of them name counts once.
    pub(super) buffer_bytes: usize,
    finder: &'a Finder,
    buffers: Vec<Rc<Vec<u8>>>,
}

/// What a URI names.
pub(super) enum Data {
    Inline(Vec<u8>),
    File(PathBuf),
}

/// Read before the rest, which other versions and extensions may lay out differently.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Demands {
    asset: gltf_json::Asset,
    #[serde(default)]
    extensions_required: Vec<String>,
}

impl<'a> Container<'a> {
    pub(super) fn open(file: &Path, finder: &'a Finder) -> Result<Self> {
        let bytes = read_limited(file)?;
        let (json, binary) = if bytes.starts_with(b"glTF") {
            chunks(&bytes).in_file(file)?
        } else {
            (&bytes[..], None)
        };
        let text = decode_text(json);
        let text = text.trim_end_matches('\0');
        let in_json = |error: serde_json::Error| Error::on_line(file, error.line(), error);
        let demands: Demands = serde_json::from_str(text).map_err(in_json)?;
        if let Some(fault) = refusal(&demands.asset.version, &demands.extensions_required) {
            return Err(Error::new(file, fault));
        }

        let root = serde_json::from_str(text).map_err(in_json)?;
        let mut container =
            Self { root, files: vec![file.into()], buffer_bytes: 0, finder, buffers: Vec::new() };
        let mut buffer_bytes = 0;
        let mut read_files: HashMap<PathBuf, Rc<Vec<u8>>> = HashMap::new();
        let mut keep = |bytes: Vec<u8>| {
            buffer_bytes += bytes.len();
            Rc::new(bytes)
        };
        for (index, buffer) in container.root.buffers.iter().enumerate() {
            let at = |fault| Error::new(file, format!("buffers[{index}]: {fault}"));
            let bytes = match buffer
                .uri
                .as_deref()
                .map(|uri| container.locate(uri))
                .transpose()
                .map_err(at)?
            {
                Some(Data::Inline(bytes)) => keep(bytes),
                Some(Data::File(found)) => match read_files.entry(found) {
                    Entry::Occupied(read) => read.get().clone(),
                    Entry::Vacant(unread) => {
                        container.files.push(unread.key().clone());
                        let bytes = keep(read_limited(unread.key())?);
                        unread.insert(bytes).clone()
                    }
                },
                None if index == 0 => keep(binary.unwrap_or_default().to_vec()),
                // Only the first buffer can be a GLB's chunk. A later one is a placeholder, and a view of it is refused.
                None => keep(Vec::new()),
            };
            if buffer.uri.is_some() && (bytes.len() as u64) < buffer.byte_length.0 {
                return Err(at(format!(
                    "it is cut short: it has {} of {} bytes",
                    bytes.len(),
                    buffer.byte_length.0
                )));
            }
            container.buffers.push(bytes);
        }
        Ok(Self { buffer_bytes, ..container })
    }

    pub(super) fn locate(&self, uri: &str) -> Checked<Data> {
        if let Some(data) = uri.strip_prefix("data:") {
            let lenient = GeneralPurposeConfig::new()
                .with_decode_padding_mode(DecodePaddingMode::Indifferent);
            let (kind, text) = data.split_once(',').ok_or("its data URI has no comma")?;
            let bytes: Vec<u8> = percent_decode_str(text).collect();
            let decode =
                |text| GeneralPurpose::new(&base64::alphabet::STANDARD, lenient).decode(text);
            let bytes = if kind.ends_with(";base64") { decode(bytes) } else { Ok(bytes) };
            return bytes
                .map(Data::Inline)
                .map_err(|cause| format!("its data URI is damaged: {cause}"));
        }
        // Some exporters do not escape, so a name may hold a plain `%20`.
        let names = [&percent_decode_str(uri).decode_utf8_lossy(), uri];
        let found = names.iter().find_map(|name| self.finder.find(name, &[&self.files[0]]));
        found.map(Data::File).ok_or_else(|| format!("the file {:?} was not found", names[0]))
    }

    /// A view's bytes, and the stride that it states.
    pub(super) fn view(&self, index: Index<View>) -> Checked<(&[u8], Option<usize>)> {
        let view = entry(&self.root.buffer_views, "bufferViews", index)?;
        entry(&self.root.buffers, "buffers", view.buffer)?;
        let buffer = &self.buffers[view.buffer.value()];
        let start = view.byte_offset.map_or(0, |offset| offset.0);
        let end = start.saturating_add(view.byte_length.0);
        let bytes = buffer.get(start as usize..end as usize).ok_or_else(|| {
            format!(
                "bufferViews[{index}] ends at byte {end}, but its buffer has only {}",
                buffer.len()
            )
        })?;
        Ok((bytes, view.byte_stride.map(|stride| stride.0).filter(|&stride| stride > 0)))
    }
}

/// A GLB's JSON, and its binary chunk if it has one.
fn chunks(bytes: &[u8]) -> Checked<(&[u8], Option<&[u8]>)> {
    let cut = |needed: usize| format!("it is cut short: it has {} of {needed} bytes", bytes.len());
    let part = |start: usize, length: usize| {
        bytes.get(start..start + length).ok_or_else(|| cut(start + length))
    };
    let word = |at: usize| {
        part(at, 4).map(|word| u32::from_le_bytes([word[0], word[1], word[2], word[3]]) as usize)
    };
    if word(4)? != 2 {
        return Err(format!("it is version {} of GLB, and only version 2 can be read", word(4)?));
    }
    let end = part(0, word(8)?)?.len();

    let (mut json, mut binary, mut at) = (None, None, 12);
    while at + 8 <= end {
        let body = part(at + 8, word(at)?)?;
        match part(at + 4, 4)? {
            b"JSON" => json = json.or(Some(body)),
            b"BIN\0" => binary = binary.or(Some(body)),
            _ => {}
        }
        at += 8 + body.len();
    }
    Ok((json.ok_or("it has no JSON chunk")?, binary))
}
