//! Writes `scene.ron`: afresh, or over a text whose comments and layout are kept.

use std::io;
use std::path::Path;

use ron::extensions::Extensions;
use ron::ser::PrettyConfig;

use super::revision::{on_one_line, revise};
use super::syntax::Value;
use super::text::encode_like;
use super::version::StatedVersion;
use super::{
    Scene, SceneError, SceneLock, TERSE, VERSION, decode_text, outline, ron_options,
    write_atomically,
};
use crate::features::materials::Finish;
use crate::features::relief::Relief;
use crate::world::{Layer, Sky, View};

/// Nesting past `depth` stays on one line.
fn pretty(value: &impl serde::Serialize, depth: usize, style: Extensions) -> String {
    let layout = PrettyConfig::new().depth_limit(depth).new_line("\n");
    ron_options(style).to_string_pretty(value, layout).expect("a scene is plain data")
}

/// Puts each view and each placed thing on one line, as they are many and mostly short.
fn a_line_for_each_place(text: &str) -> String {
    let (_, root, _) = Value::root_of(text).expect("we wrote it");
    let (mut joined, mut rest) = (String::new(), text);
    let lists = [
        "lights", "views", "hotspots", "zones", "sounds", "groups", "prefabs", "repeats", "objects",
    ]
    .into_iter()
    .filter_map(|key| root.group.as_ref()?.get(key)?.value.group.as_ref());
    for entry in lists.flat_map(|list| &list.entries) {
        let (before, after) =
            rest.split_at(entry.value.text.as_ptr().addr() - rest.as_ptr().addr());
        joined.extend([before, &on_one_line(entry.value.text)]);
        rest = &after[entry.value.text.len()..];
    }
    joined + rest
}

impl Scene {
    /// The document's text. Each entry of an inner list takes one line, which keeps diffs short.
    pub fn to_text(&self) -> String {
        self.in_version(self.version).text_in(TERSE)
    }

    /// A copy that states that version, or a newer one if it needs that.
    fn in_version(&self, StatedVersion(version): StatedVersion) -> Self {
        Self { version: StatedVersion(version.max(self.least_version())), ..self.clone() }
    }

    fn text_in(&self, style: Extensions) -> String {
        // These shed their defaults here: serde can leave out fields only for every format at once,
        // and a manifest needs them all.
        let plain = [
            pretty(&Layer::default(), 0, style),
            pretty(&Finish::default(), 0, style),
            pretty(&Relief::default(), 0, style),
            pretty(&View::default(), 0, style),
        ];
        let defaults = plain.each_ref().map(|text| outline::fields(text));
        let shorten = |line: &str| {
            let mut fields = outline::fields(line);
            let same_names = |plain: &&Vec<&str>| {
                let name = |field: &str| field.split(':').next().map(str::to_owned);
                fields.iter().copied().map(name).eq(plain.iter().copied().map(name))
            };
            let (Some(plain), Some((before, _))) =
                (defaults.iter().find(same_names), line.split_once('('))
            else {
                return format!("{line}\n");
            };
            fields.retain(|field| !plain.contains(field));
            format!("{before}({}),\n", fields.join(", "))
        };
        a_line_for_each_place(&pretty(self, 3, style)).lines().map(shorten).collect()
    }

    /// `typed`, changed only where this scene differs from it. `None` if it is no scene.
    fn text_over(&self, typed: &str) -> Option<String> {
        if outline::deeper_than(typed, super::MAX_DEPTH).is_some() {
            return None;
        }
        let read = |text: &str, style| ron_options(style).from_str::<Self>(text).ok();
        let (before, style) = [TERSE, Extensions::empty()]
            .into_iter()
            .find_map(|style| Some((read(typed, style)?, style)))?;
        if before == *self {
            return Some(typed.into());
        }
        let texts = [&before, &self.in_version(before.version)].map(|scene| scene.text_in(style));
        [true, false]
            .into_iter()
            .filter_map(|is_sparing| revise(typed, [&texts[0], &texts[1]], is_sparing))
            .find(|text| read(text, style).as_ref() == Some(self))
    }

    /// Replaces the scene in `folder`, in the manner of the document that is there. If that fails,
    /// the earlier document is left whole. To change a scene that others may write, use [`Self::update`].
    pub fn save(&self, folder: &Path) -> Result<(), SceneError> {
        let lock = SceneLock::acquire(folder)?;
        self.save_like(lock.found(), &lock).map(drop)
    }

    /// Replaces the locked scene, with the comments, the order, the spelling and the encoding of the
    /// document `earlier`. Returns what the file holds now.
    pub fn save_like(&self, earlier: &[u8], lock: &SceneLock) -> Result<Vec<u8>, SceneError> {
        // A document that would not open again must not replace one that does.
        self.validate().map_err(|invalid| SceneError::Io {
            file: lock.file().into(),
            cause: io::Error::other(invalid),
        })?;
        let typed = decode_text(earlier);
        let text = self.text_over(&typed).unwrap_or_else(|| self.to_text());
        let bytes = if text == typed { earlier.into() } else { encode_like(&text, earlier) };
        lock.write(&bytes).map(|()| bytes)
    }
}

impl Sky {
    /// Writes it as a scene that has nothing else.
    pub fn save(&self, file: &Path) -> Result<(), SceneError> {
        #[derive(serde::Serialize)]
        struct Alone<'a> {
            version: u32,
            skies: &'a [Sky],
        }
        let version = if self.fits_version_1() { 1 } else { VERSION };
        let text = pretty(&Alone { version, skies: std::slice::from_ref(self) }, 3, TERSE) + "\n";
        write_atomically(file, text.as_bytes())
            .map_err(|cause| SceneError::Io { file: file.into(), cause })
    }
}
