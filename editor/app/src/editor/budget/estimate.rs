//! What a scene weighs as it is sent, and how long a line takes over that.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;
use std::sync::{Arc, Mutex, PoisonError};

use anyhow::Result;
use farfield_bake::{Source, poster, sent_bytes};
use farfield_engine::{Controls, forecast};
use farfield_formats::document::AssetPath;
use farfield_formats::stream::{BlobId, Manifest};
use farfield_player::WebPlayer;
use farfield_world::{Floor, Land};

use crate::player_cost::PlayerCost;
use crate::site;

pub(super) const ROUND_TRIP_S: f64 = 0.1;

/// The page; the player and the pointer; the manifest.
const FIRST_ROUND_TRIPS: f64 = 3.0;

/// How many blobs a player fetches at once.
const LANES: usize = 3;

/// The window that the full picture is reckoned for.
pub(super) const WINDOW_PX: [u32; 2] = [1280, 720];

pub(in crate::editor) struct Estimate {
    pub(super) player: PlayerCost,
    pub(super) manifest: u64,
    pub(super) poster: u64,
    /// The largest first.
    pub(super) files: Vec<Cost>,
    /// Of each blob.
    pub(super) sizes: BTreeMap<BlobId, u64>,
    /// What the full picture from the start view takes.
    at_start: BTreeSet<BlobId>,
}

pub(super) struct Cost {
    pub(super) file: AssetPath,
    pub(super) is_paint: bool,
    pub(super) bytes: u64,
    pub(super) at_start: u64,
}

/// All that an estimate is made from.
pub(super) struct EstimateInput {
    /// The scene's.
    pub(super) folder: PathBuf,
    pub(super) world: Manifest,
    pub(super) land: Land,
    pub(super) blobs: BTreeMap<BlobId, Arc<[u8]>>,
    pub(super) by_source: BTreeMap<Source, Vec<BlobId>>,
}

/// The seconds that so many bytes take at so many Mbit/s.
pub(in crate::editor) fn sending_s(bytes: u64, mbit: u8) -> f64 {
    bytes as f64 * 8.0 / (f64::from(mbit) * 1e6)
}

/// Remembers its answers, since each takes a second of compressing.
fn cost_of(player: WebPlayer) -> Result<PlayerCost> {
    static KNOWN: Mutex<BTreeMap<WebPlayer, PlayerCost>> = Mutex::new(BTreeMap::new());
    let mut known = KNOWN.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some(cost) = known.get(&player) {
        return Ok(cost.clone());
    }
    let cost = {
        let linked = player.link()?;
        let files = site::player_files(&linked);
        PlayerCost::of(player, files.sent_bytes(), files.deferred_bytes())?
    };
    known.insert(player, cost.clone());
    Ok(cost)
}

impl Estimate {
    /// Sizes that an `earlier` one has are not found again: that means compressing.
    pub(super) fn of(
        EstimateInput { folder, world, land, blobs, by_source }: EstimateInput,
        earlier: Option<&Self>,
    ) -> Self {
        let size = |id: &BlobId, bytes| {
            earlier
                .and_then(|estimate| estimate.sizes.get(id).copied())
                .unwrap_or_else(|| sent_bytes(bytes))
        };
        let sizes: BTreeMap<_, _> =
            blobs.iter().map(|(id, bytes)| (*id, size(id, bytes))).collect();

        let mut controls = Controls::new(&world);
        controls.follow_floor(Floor::new(&land, world.sea));
        let mut at_start =
            forecast(&world, &controls, WINDOW_PX, |id| Some(blobs.get(&id)?.to_vec()));
        at_start.extend(world.annotations.text);

        // What several files share is counted with the first.
        let (mut uncounted, mut files) = (sizes.clone(), BTreeMap::new());
        for (source, own) in by_source {
            let file = source.path().clone();
            let is_paint = matches!(source, Source::Paint(_));
            let cost =
                files.entry(file.clone()).or_insert(Cost { file, is_paint, bytes: 0, at_start: 0 });
            for (id, bytes) in own.iter().filter_map(|id| uncounted.remove_entry(id)) {
                cost.bytes += bytes;
                cost.at_start += if at_start.contains(&id) { bytes } else { 0 };
            }
        }
        let mut files: Vec<Cost> = files.into_values().filter(|cost| cost.bytes > 0).collect();
        files.sort_by_key(|cost| std::cmp::Reverse(cost.bytes));
        let player = cost_of(WebPlayer::of(&world))
            .expect("the tests link the bundled player with every feature");
        // A picture that cannot be read is Publish's to report.
        let poster = poster(&world, &land, Some(&folder)).map_or(0, |file| sent_bytes(&file));
        Self { player, manifest: sent_bytes(&world.encode()), poster, files, sizes, at_start }
    }

    /// The bytes and the seconds to the first picture.
    pub(super) fn first(&self, mbit: u8) -> (u64, f64) {
        let bytes = self.player.first_bytes() + self.manifest + self.poster;
        (bytes, FIRST_ROUND_TRIPS * ROUND_TRIP_S + sending_s(bytes, mbit))
    }

    /// The same to the full picture from the start view.
    pub(super) fn full(&self, mbit: u8) -> (u64, f64) {
        self.with(self.at_start.iter().filter_map(|id| self.sizes.get(id)), mbit)
    }

    /// The same until a visitor has seen all of it from close by.
    pub(super) fn everything(&self, mbit: u8) -> (u64, f64) {
        self.with(self.sizes.values(), mbit)
    }

    /// Each blob goes to the lane that is free first, waits a round trip, and then takes its turn on the line.
    fn with<'a>(&self, sizes: impl Iterator<Item = &'a u64>, mbit: u8) -> (u64, f64) {
        let (mut bytes, mut line_s) = self.first(mbit);
        let mut lanes_s = [line_s; LANES];
        let deferred = self.player.total_bytes() - self.player.first_bytes();
        for (index, size) in sizes.copied().chain([deferred]).enumerate() {
            line_s = line_s.max(lanes_s[index % LANES] + ROUND_TRIP_S) + sending_s(size, mbit);
            (lanes_s[index % LANES], bytes) = (line_s, bytes + size);
        }
        (bytes, line_s)
    }
}
