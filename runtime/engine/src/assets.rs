//! Meshes and textures: fetched or generated when first wanted, and kept while the world names them.

use farfield_formats::stream::{self, BlobId, DecodeError, Manifest};
use farfield_formats::world::Pattern;
use farfield_world::{Job, pattern};

use crate::gpu::{Gpu, GpuError, Texture};
use crate::mesh::GpuMesh;
use crate::request::{Budget, Lane, Outbox, Reply, Request, Ticket, Work};
use crate::sorted_map::SortedMap;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Key {
    Mesh(BlobId),
    Image(BlobId),
    Pattern(Pattern),
    Noise,
}

enum State {
    Absent,
    Requested(Ticket),
    Arrived(Reply),
    Mesh(GpuMesh),
    Texture(Texture),
    Failed,
}

struct Entry {
    state: State,
    /// The largest size on screen, in pixels, of what wanted it this frame; zero if nothing did.
    urgency: f32,
}

pub(crate) struct Assets {
    entries: SortedMap<Key, Entry>,
    /// Stands in for generated textures: every channel is at its zero.
    neutral: Texture,
    pub(crate) white: Texture,
}

impl Assets {
    pub(crate) fn new(gpu: &Gpu) -> Result<Self, GpuError> {
        let plain = |value| Texture::map(gpu, [1, 1], Some(&[value; 4]));
        Ok(Self { entries: SortedMap::default(), neutral: plain(128)?, white: plain(255)? })
    }

    /// Drops the blobs that `world` does not name.
    pub(crate) fn keep_for(&mut self, world: &Manifest, outbox: &mut Outbox) {
        self.entries.retain(|key, entry| {
            let named = match key {
                Key::Mesh(blob) => world.models.iter().any(|model| model.mesh == blob),
                Key::Image(blob) => {
                    world.textures.iter().any(|texture| texture.levels.contains(&blob))
                }
                Key::Pattern(_) | Key::Noise => true,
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

    pub(crate) fn want(&mut self, key: Key, size_px: f32) {
        let entry = self.entries.get_or_insert(key, Entry { state: State::Absent, urgency: 0.0 });
        entry.urgency = entry.urgency.max(size_px);
    }

    /// Wants the small level first, and a larger one only for what is large on screen.
    pub(crate) fn want_picture(&mut self, picture: &stream::Texture, size_px: f32) {
        const SHARP_FROM_PX: f32 = 48.0;
        for (index, &level) in picture.levels.iter().enumerate() {
            if index == 0 || size_px > SHARP_FROM_PX {
                self.want(Key::Image(level), if index == 0 { size_px } else { size_px / 64.0 });
            }
        }
    }

    pub(crate) fn mesh(&self, blob: BlobId) -> Option<&GpuMesh> {
        match &self.entries.get(Key::Mesh(blob))?.state {
            State::Mesh(mesh) => Some(mesh),
            _ => None,
        }
    }

    fn texture(&self, key: Key) -> Option<&Texture> {
        match &self.entries.get(key)?.state {
            State::Texture(texture) => Some(texture),
            _ => None,
        }
    }

    /// The sharpest level that has arrived.
    pub(crate) fn picture(&self, picture: &stream::Texture) -> Option<&Texture> {
        picture.levels.iter().rev().find_map(|&level| self.texture(Key::Image(level)))
    }

    pub(crate) fn generated(&self, key: Key) -> &Texture {
        self.texture(key).unwrap_or(&self.neutral)
    }

    pub(crate) fn pending(&self) -> usize {
        let unfinished = |entry: &Entry| match entry.state {
            State::Absent => entry.urgency > 0.0,
            State::Requested(_) | State::Arrived(_) => true,
            State::Mesh(_) | State::Texture(_) | State::Failed => false,
        };
        self.entries.iter().filter(|(_, entry)| unfinished(entry)).count()
    }

    pub(crate) fn next_request(&mut self, lane: Lane, outbox: &mut Outbox) -> Option<Request> {
        let (key, entry) = (self.entries.iter_mut())
            .filter(|(key, _)| {
                matches!(key, Key::Mesh(_) | Key::Image(_)) == (lane == Lane::Network)
            })
            .filter(|(_, entry)| matches!(entry.state, State::Absent) && entry.urgency > 0.0)
            .max_by(|a, b| a.1.urgency.total_cmp(&b.1.urgency))?;
        let request = outbox.request(match key {
            Key::Mesh(blob) => Work::Fetch(blob),
            Key::Image(blob) => Work::FetchImage(blob),
            Key::Pattern(pattern) => Work::Run(Job::Pattern(pattern)),
            Key::Noise => Work::Run(Job::Noise),
        });
        entry.state = State::Requested(request.ticket);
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

    /// Uploads what has arrived: at least one, so that a slow machine still gets there.
    pub(crate) fn prepare(&mut self, gpu: &Gpu, budget: &Budget, outbox: &mut Outbox) {
        for (key, entry) in self.entries.iter_mut() {
            let State::Arrived(reply) = &entry.state else { continue };
            entry.state = upload(gpu, key, reply).unwrap_or_else(|why| {
                match key {
                    Key::Mesh(blob) | Key::Image(blob) => outbox.report(&blob.path(), &why),
                    Key::Pattern(_) | Key::Noise => outbox.report("A generated texture", &why),
                }
                State::Failed
            });
            if budget.left_ms() <= 0.0 {
                break;
            }
        }
    }
}

fn upload(gpu: &Gpu, key: Key, reply: &Reply) -> Result<State, String> {
    let tiling = |size: [usize; 2], rgba: &[u8]| {
        if !size.iter().all(|side| side.is_power_of_two()) || rgba.len() < size[0] * size[1] * 4 {
            return Err(DecodeError::Damaged.reason().into());
        }
        Texture::tiling(gpu, size, rgba).map(State::Texture).map_err(|error| error.0)
    };
    match (key, reply) {
        (_, Reply::Failed(why)) => Err(why.clone()),
        (Key::Mesh(_), Reply::Bytes(bytes)) => {
            let mesh = stream::Mesh::decode(bytes).map_err(DecodeError::reason)?;
            GpuMesh::new(gpu, &mesh).map(State::Mesh).map_err(|error| error.0)
        }
        (_, Reply::Bytes(texels)) => tiling([pattern::SIDE; 2], texels),
        (_, Reply::Image { width, rgba }) => {
            let width = *width as usize;
            tiling([width, rgba.len() / 4 / width.max(1)], rgba)
        }
    }
}
