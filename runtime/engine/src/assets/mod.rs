//! Meshes and textures: fetched or generated when first wanted, and kept while the world names them
//! and there is room.

mod picture;
mod residency;

pub(crate) use picture::MipChain;

use farfield_formats::features::materials::Map;
use farfield_formats::features::models::MeshLevel;
use farfield_formats::features::plants::Leaf;
use farfield_formats::stream::{BlobId, DecodeError, Manifest, Outfit};
use farfield_formats::world::Pattern;
use farfield_world::features::models::PackedPart;
use farfield_world::features::procedural_materials::ProceduralTexture;
use farfield_world::memory::texture_bytes;
use farfield_world::{Job, pattern};

use crate::gpu::{Gpu, GpuError, Texture};
use crate::models::mesh::GpuPart;
use crate::request::{Budget, Lane, Outbox, Reply, Request, Ticket, Work};
use crate::sorted_map::SortedMap;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Key {
    /// What a level adds to the one before, as it is sent.
    Difference(BlobId),
    /// That level, decoded.
    Level(BlobId),
    Image(BlobId),
    ProceduralTexture(ProceduralTexture),
    Pattern(Pattern),
    Leaves(Leaf),
    Noise,
}

#[derive(Default)]
enum State {
    #[default]
    Absent,
    Requested(Ticket),
    Arrived(Reply),
    Difference(Vec<u8>),
    Level(Vec<GpuPart>),
    Texture(Texture),
    Failed,
}

#[derive(Default)]
struct Entry {
    state: State,
    /// How many pixels across it would improve this frame; zero if nothing wanted it.
    urgency: f32,
    /// Whether to fetch it if it has room. A level may be wanted while another has to come first.
    is_due: bool,
    /// The last frame in which it was wanted or drawn.
    used_in: u32,
    /// What it takes when it is ready. This is a guess until it has arrived once.
    bytes: usize,
    /// For a level: the differences that make it.
    stream: Vec<BlobId>,
    /// For a mesh level: the most instances that one draw may have. Without instancing, it sets the batch size.
    most_placements: usize,
    /// For a level that has arrived: its parts so far, and the bytes that they took.
    uploaded: (Vec<GpuPart>, usize),
}

#[derive(Default)]
pub(crate) struct Assets {
    entries: SortedMap<Key, Entry>,
    /// Neutral and white. A forecast draws nothing, and has neither.
    blanks: Option<[Texture; 2]>,
    /// How many have become ready so far.
    pub(crate) arrivals: u32,
    frame: u32,
    /// An entry that is worth less than this has no room.
    cutoff: f32,
    /// Whether the cutoff has changed since the last wants were chosen by it.
    is_unsettled: bool,
}

impl Assets {
    pub(crate) fn new(gpu: &Gpu) -> Result<Self, GpuError> {
        let plain = |value| Texture::tiling(gpu, [1, 1], &[value; 4]);
        Ok(Self { blanks: Some([plain(128)?, plain(255)?]), ..Self::default() })
    }

    /// The first stands in for slopes, heights and noise: every channel is at its zero. The second is white.
    pub(crate) fn blanks(&self) -> &[Texture; 2] {
        self.blanks.as_ref().expect("what is drawn has a GPU")
    }

    /// The blobs that are wanted.
    pub(crate) fn wanted_blobs(&self) -> impl Iterator<Item = BlobId> {
        self.entries.iter().filter(|(_, entry)| entry.is_due).filter_map(|(key, _)| match key {
            Key::Difference(blob) | Key::Image(blob) => Some(blob),
            _ => None,
        })
    }

    /// Drops the blobs that `world` does not name.
    pub(crate) fn keep_for(&mut self, world: &Manifest, outbox: &mut Outbox) {
        self.entries.retain(|key, entry| {
            let named = match key {
                Key::Difference(blob) | Key::Level(blob) => world
                    .models
                    .iter()
                    .flat_map(|model| &model.levels)
                    .any(|level| level.blob == blob),
                Key::Image(blob) => world
                    .textures
                    .iter()
                    .flat_map(|texture| &texture.levels)
                    .any(|level| level.blob == blob),
                Key::ProceduralTexture(texture) => world.materials.iter().any(|material| {
                    [Map::Colour, Map::Height]
                        .map(|map| ProceduralTexture::of(material, map))
                        .contains(&Some(texture.sized(ProceduralTexture::SIDES[0])))
                }),
                Key::Pattern(_) | Key::Leaves(_) | Key::Noise => true,
            };
            if let (false, State::Requested(ticket)) = (named, &entry.state) {
                outbox.cancelled.push(*ticket);
            }
            named
        });
    }

    pub(crate) fn forget_wants(&mut self) {
        self.frame += 1;
        for (_, entry) in self.entries.iter_mut() {
            (entry.urgency, entry.is_due) = (0.0, false);
        }
    }

    /// `guess_bytes` is its size, for as long as that is not known.
    fn wanted(&mut self, key: Key, urgency: f32, guess_bytes: usize) -> &mut Entry {
        let entry =
            self.entries.get_or_insert(key, Entry { bytes: guess_bytes, ..Entry::default() });
        (entry.urgency, entry.used_in) = (entry.urgency.max(urgency), self.frame);
        entry
    }

    /// Wants a generated texture that has only one size.
    pub(crate) fn want(&mut self, key: Key, urgency: f32) {
        self.wanted(key, urgency, texture_bytes(pattern::SIDE * pattern::SIDE)).is_due = true;
    }

    /// Wants the last of `levels` fetched, and decoded once the one before can be drawn.
    pub(crate) fn want_level(
        &mut self,
        levels: &[MeshLevel],
        most_placements: usize,
        urgency: f32,
    ) {
        let (coarser, blob) = (&levels[..levels.len() - 1], levels[levels.len() - 1].blob);
        self.wanted(Key::Difference(blob), urgency, 0).is_due = true;
        let is_due = matches!(self.state(Key::Level(blob)), State::Absent)
            && self.ready_levels(coarser) == coarser.len()
            && levels.iter().all(|level| self.difference(level.blob).is_some());
        let before = coarser.last().and_then(|level| self.entries.get(Key::Level(level.blob)));
        let least_bytes = before.map_or(0, |entry| entry.bytes);
        let entry = self.wanted(Key::Level(blob), urgency, 0);
        // A level is no smaller than the one before, so it never has room where that one has none.
        entry.bytes = entry.bytes.max(least_bytes);
        entry.is_due |= is_due;
        entry.most_placements = entry.most_placements.max(most_placements);
        if is_due && entry.stream.is_empty() {
            entry.stream.extend(levels.iter().map(|level| level.blob));
        }
    }

    /// Wants the smallest level first, and then the one with enough texels for `repeat_px`, which is
    /// what one repeat takes on screen, or else the sharpest that has room. `size_px` is the size of
    /// what it lies on.
    pub(crate) fn want_picture(&mut self, picture: MipChain, repeat_px: f32, size_px: f32) {
        let enough =
            picture.levels().rev().skip(1).filter(|&(_, side)| f32::from(side) < repeat_px).count();
        let (frame, cutoff) = (self.frame, self.cutoff);
        // From the sharpest down: whether a level has been met that is drawn, or one that soon will be.
        let (mut is_shown, mut is_covered) = (false, false);
        for (index, (key, side)) in picture.levels().enumerate().rev() {
            let entry = if index <= enough {
                let urgency = if index == 0 { size_px } else { size_px / 64.0 };
                self.wanted(key, urgency, texture_bytes(usize::from(side).pow(2)))
            } else {
                let Some(entry) = self.entries.get_mut(key) else { continue };
                entry
            };
            let is_chosen = index <= enough && !is_covered && entry.has_room(cutoff);
            entry.is_due |= is_chosen || index == 0 && !is_shown;
            is_covered |= is_chosen || !matches!(entry.state, State::Absent);
            if !is_shown && matches!(entry.state, State::Texture(_)) {
                (entry.used_in, is_shown) = (frame, true);
            }
        }
    }

    fn state(&self, key: Key) -> &State {
        self.entries.get(key).map_or(&State::Absent, |entry| &entry.state)
    }

    fn difference(&self, blob: BlobId) -> Option<&Vec<u8>> {
        if let State::Difference(bytes) = self.state(Key::Difference(blob)) {
            Some(bytes)
        } else {
            None
        }
    }

    pub(crate) fn level(&self, blob: BlobId) -> Option<&[GpuPart]> {
        if let State::Level(parts) = self.state(Key::Level(blob)) { Some(parts) } else { None }
    }

    /// How many can be drawn, from the base on.
    pub(crate) fn ready_levels(&self, levels: &[MeshLevel]) -> usize {
        levels.iter().take_while(|level| self.level(level.blob).is_some()).count()
    }

    pub(crate) fn texture(&self, key: Key) -> Option<&Texture> {
        if let State::Texture(texture) = self.state(key) { Some(texture) } else { None }
    }

    /// The sharpest level that has arrived.
    pub(crate) fn picture(&self, picture: MipChain) -> Option<&Texture> {
        picture.levels().rev().find_map(|(key, _)| self.texture(key))
    }

    pub(crate) fn generated(&self, key: Key) -> &Texture {
        self.texture(key).unwrap_or(&self.blanks()[0])
    }

    pub(crate) fn pending(&self) -> usize {
        let unfinished = |entry: &Entry| match entry.state {
            State::Absent => entry.is_due && entry.has_room(self.cutoff),
            State::Requested(_) | State::Arrived(_) => true,
            State::Difference(_) | State::Level(_) | State::Texture(_) | State::Failed => false,
        };
        self.entries.iter().filter(|(_, entry)| unfinished(entry)).count()
            + usize::from(self.is_unsettled)
    }

    /// The sharper sizes of a generated map are `slow`: each takes as long as dozens of tiles.
    pub(crate) fn next_request(
        &mut self,
        lane: Lane,
        slow: bool,
        outbox: &mut Outbox,
    ) -> Option<Request> {
        let (key, entry) = (self.entries.iter())
            .filter(|(key, _)| {
                matches!(key, Key::Difference(_) | Key::Image(_)) == (lane == Lane::Network)
                    && matches!(key, Key::ProceduralTexture(texture) if texture.side > ProceduralTexture::SIDES[0]) == slow
            })
            .filter(|(_, entry)| matches!(entry.state, State::Absent) && entry.is_due)
            .filter(|(_, entry)| entry.has_room(self.cutoff))
            .max_by(|a, b| a.1.urgency.total_cmp(&b.1.urgency))?;
        let request = outbox.request(match key {
            Key::Difference(_) | Key::Level(_) | Key::Image(_) if !Outfit::Furnished.is_built() => {
                return None;
            }
            Key::Difference(blob) => Work::Fetch(blob),
            Key::Level(_) => {
                let stream = entry.stream.iter().filter_map(|&blob| self.difference(blob));
                Work::Run(Job::Mesh(stream.cloned().collect()))
            }
            Key::Image(blob) => Work::FetchImage(blob),
            Key::ProceduralTexture(texture) => Work::Run(Job::ProceduralTexture(texture)),
            Key::Pattern(pattern) => Work::Run(Job::Pattern(pattern)),
            Key::Leaves(leaf) => Work::Run(Job::Leaves(leaf)),
            Key::Noise => Work::Run(Job::Noise),
        });
        self.entries.get_mut(key)?.state = State::Requested(request.ticket);
        Some(request)
    }

    /// Gives the reply back if the ticket is not for an asset.
    pub(crate) fn deliver(&mut self, ticket: Ticket, reply: Reply) -> Option<Reply> {
        let awaits =
            |entry: &Entry| matches!(entry.state, State::Requested(awaited) if awaited == ticket);
        let Some((_, entry)) = self.entries.iter_mut().find(|(_, entry)| awaits(entry)) else {
            return Some(reply);
        };
        entry.state = State::Arrived(reply);
        None
    }

    /// Uploads what has arrived: at least one piece, so that a slow machine still gets there.
    pub(crate) fn prepare(&mut self, gpu: &Gpu, budget: &Budget, outbox: &mut Outbox) {
        for (key, entry) in self.entries.iter_mut() {
            while let State::Arrived(reply) = &mut entry.state {
                match upload(gpu, key, reply, entry.most_placements, &mut entry.uploaded) {
                    Ok(None) => {}
                    Ok(Some(state)) => {
                        (entry.state, entry.uploaded.1) = (state, 0);
                        entry.bytes = entry.held_bytes();
                        self.arrivals += 1;
                    }
                    Err(why) => {
                        (entry.state, entry.uploaded, entry.bytes) =
                            (State::Failed, Default::default(), 0);
                        match key {
                            Key::Difference(blob) | Key::Level(blob) | Key::Image(blob) => {
                                outbox.report(&blob.path(), &why);
                            }
                            Key::ProceduralTexture(_)
                            | Key::Pattern(_)
                            | Key::Leaves(_)
                            | Key::Noise => {
                                outbox.report("A generated texture", &why);
                            }
                        }
                    }
                }
                if budget.left_ms() <= 0.0 {
                    return;
                }
            }
        }
    }
}

/// `None` while a level has more parts to come.
fn upload(
    gpu: &Gpu,
    key: Key,
    reply: &mut Reply,
    most_placements: usize,
    (parts, taken): &mut (Vec<GpuPart>, usize),
) -> Result<Option<State>, String> {
    let tiling = |size: [usize; 2], rgba: &[u8]| {
        if !size.iter().all(|side| side.is_power_of_two()) || rgba.len() < size[0] * size[1] * 4 {
            return Err(DecodeError::Damaged.reason().into());
        }
        Ok(Some(State::Texture(Texture::tiling(gpu, size, rgba).map_err(|error| error.0)?)))
    };
    match (key, reply) {
        (_, Reply::Failed(why)) => Err(why.clone()),
        (Key::Difference(_), Reply::Bytes(bytes)) => {
            Ok(Some(State::Difference(std::mem::take(bytes))))
        }
        (Key::Level(_), Reply::Bytes(bytes)) if Outfit::Furnished.is_built() => {
            let (part, rest) =
                PackedPart::first_of(&bytes[*taken..]).ok_or(DecodeError::Damaged.reason())?;
            parts.push(GpuPart::new(gpu, part, most_placements).map_err(|error| error.0)?);
            *taken = bytes.len() - rest.len();
            Ok(rest.is_empty().then(|| State::Level(std::mem::take(parts))))
        }
        (Key::ProceduralTexture(texture), Reply::Bytes(texels)) => {
            tiling([texture.side.into(); 2], texels)
        }
        (_, Reply::Bytes(texels)) => tiling([pattern::SIDE; 2], texels),
        (_, Reply::Image { width, rgba }) => {
            let width = *width as usize;
            tiling([width, rgba.len() / 4 / width.max(1)], rgba)
        }
    }
}
