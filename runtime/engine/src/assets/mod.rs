//! Meshes and textures: fetched or generated when first wanted, and kept while the world names them.

mod picture;

pub(crate) use picture::Picture;

use farfield_formats::stream::{BlobId, DecodeError, Manifest, Map, MeshLevel, Outfit};
use farfield_formats::world::{Leaf, Pattern};
use farfield_world::material::Swatch;
use farfield_world::mesh::PackedPart;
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
    Swatch(Swatch),
    Pattern(Pattern),
    Leaves(Leaf),
    Noise,
}

enum State {
    Absent,
    Requested(Ticket),
    Arrived(Reply),
    Difference(Vec<u8>),
    Level(Vec<GpuPart>),
    Texture(Texture),
    Failed,
}

struct Entry {
    state: State,
    /// How many pixels across it would improve this frame; zero if nothing wanted it.
    urgency: f32,
    /// For a level: the differences that make it.
    stream: Vec<BlobId>,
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
        self.entries.iter().filter_map(|(key, _)| match key {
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
                Key::Swatch(swatch) => world.materials.iter().any(|material| {
                    [Map::Colour, Map::Height]
                        .map(|map| Swatch::of(material, map))
                        .contains(&Some(swatch.sized(Swatch::SIDES[0])))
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
        self.entries.iter_mut().for_each(|(_, entry)| entry.urgency = 0.0);
    }

    fn wanted(&mut self, key: Key, urgency: f32) -> &mut Entry {
        let absent =
            Entry { state: State::Absent, urgency, stream: Vec::new(), uploaded: (Vec::new(), 0) };
        let entry = self.entries.get_or_insert(key, absent);
        entry.urgency = entry.urgency.max(urgency);
        entry
    }

    pub(crate) fn want(&mut self, key: Key, urgency: f32) {
        self.wanted(key, urgency);
    }

    /// Wants the last of `levels` fetched, and decoded once the one before can be drawn.
    pub(crate) fn want_level(&mut self, levels: &[MeshLevel], urgency: f32) {
        let blob = levels[levels.len() - 1].blob;
        self.want(Key::Difference(blob), urgency);
        if self.difference(blob).is_some() && self.ready_levels(levels) + 1 == levels.len() {
            let stream = &mut self.wanted(Key::Level(blob), urgency).stream;
            if stream.is_empty() {
                stream.extend(levels.iter().map(|level| level.blob));
            }
        }
    }

    /// Wants the smallest level first, and then the one with enough texels for `repeat_px`, which is
    /// what one repeat takes on screen. `size_px` is the size of what it lies on.
    pub(crate) fn want_picture(&mut self, picture: Picture, repeat_px: f32, size_px: f32) {
        let too_small =
            picture.levels().rev().skip(1).filter(|&(_, side)| f32::from(side) < repeat_px).count();
        let sharp = || picture.levels().skip(too_small).map(|(key, _)| key);
        if let Some(first) =
            sharp().next().filter(|_| sharp().all(|key| matches!(self.state(key), State::Absent)))
        {
            self.want(first, size_px / 64.0);
        }
        if let Some((smallest, _)) =
            picture.levels().next().filter(|_| self.picture(picture).is_none())
        {
            self.want(smallest, size_px);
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
    pub(crate) fn picture(&self, picture: Picture) -> Option<&Texture> {
        picture.levels().rev().find_map(|(key, _)| self.texture(key))
    }

    pub(crate) fn generated(&self, key: Key) -> &Texture {
        self.texture(key).unwrap_or(&self.blanks()[0])
    }

    pub(crate) fn pending(&self) -> usize {
        let unfinished = |entry: &Entry| match entry.state {
            State::Absent => entry.urgency > 0.0,
            State::Requested(_) | State::Arrived(_) => true,
            State::Difference(_) | State::Level(_) | State::Texture(_) | State::Failed => false,
        };
        self.entries.iter().filter(|(_, entry)| unfinished(entry)).count()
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
                    && matches!(key, Key::Swatch(swatch) if swatch.side > Swatch::SIDES[0]) == slow
            })
            .filter(|(_, entry)| matches!(entry.state, State::Absent) && entry.urgency > 0.0)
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
            Key::Swatch(swatch) => Work::Run(Job::Swatch(swatch)),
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
                match upload(gpu, key, reply, &mut entry.uploaded) {
                    Ok(None) => {}
                    Ok(Some(state)) => (entry.state, self.arrivals) = (state, self.arrivals + 1),
                    Err(why) => {
                        entry.state = State::Failed;
                        match key {
                            Key::Difference(blob) | Key::Level(blob) | Key::Image(blob) => {
                                outbox.report(&blob.path(), &why);
                            }
                            Key::Swatch(_) | Key::Pattern(_) | Key::Leaves(_) | Key::Noise => {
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
            parts.push(GpuPart::new(gpu, part).map_err(|error| error.0)?);
            *taken = bytes.len() - rest.len();
            Ok(rest.is_empty().then(|| State::Level(std::mem::take(parts))))
        }
        (Key::Swatch(swatch), Reply::Bytes(texels)) => tiling([swatch.side.into(); 2], texels),
        (_, Reply::Bytes(texels)) => tiling([pattern::SIDE; 2], texels),
        (_, Reply::Image { width, rgba }) => {
            let width = *width as usize;
            tiling([width, rgba.len() / 4 / width.max(1)], rgba)
        }
    }
}
