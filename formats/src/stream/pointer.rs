use super::{BlobId, DecodeError};

/// The one file of a published scene that changes: it is a copy of the current version's.
pub const POINTER_FILE: &str = "current.txt";

/// One version of a published scene. Each of its lines is a path from the scene's page.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Pointer {
    /// What the world is.
    pub manifest: BlobId,
    /// The script and the module of the web player that it was published with.
    pub player: [String; 2],
    /// The player's files that are fetched after the first ground: a module, and then a script.
    pub deferred: Vec<String>,
}

impl Pointer {
    /// Where the pointer of a version lies, relative to its scene's page.
    pub fn path_of(version: u32) -> String {
        format!("versions/{version}.txt")
    }

    /// The file's content.
    pub fn encode(&self) -> String {
        let paths = self.player_files().map(|path| format!("{path}\n"));
        format!("{}\n{}", self.manifest.path(), paths.collect::<String>())
    }

    /// Every file of its player.
    pub fn player_files(&self) -> impl Iterator<Item = &String> {
        self.player.iter().chain(&self.deferred)
    }

    /// Reads what [`Self::encode`] wrote, in this release or an earlier one.
    pub fn decode(bytes: &[u8]) -> Result<Self, DecodeError> {
        let mut lines = str::from_utf8(bytes).or(Err(DecodeError::Foreign))?.split_whitespace();
        let manifest = BlobId::from_path(lines.next().unwrap_or_default())?;
        let mut next = || lines.next().map(String::from).ok_or(DecodeError::Damaged);
        let player = [next()?, next()?];
        Ok(Self { manifest, player, deferred: lines.map(String::from).collect() })
    }
}
