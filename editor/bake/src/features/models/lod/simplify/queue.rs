use std::collections::VecDeque;

/// Costs within an eighth of an octave count as equal, so nothing needs sorting.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Rank(u16);

impl Rank {
    const COUNT: usize = 2048;
    const ABSENT: Self = Self(u16::MAX);

    /// One rank late is near enough.
    pub(super) fn is_due_by(self, current: Self) -> bool {
        self.0 <= current.0 + 1
    }

    pub(super) fn of(cost: f32) -> Self {
        Self((cost.abs().to_bits() >> 20) as u16)
    }
}

/// Vertices, cheapest first. Among equals, the one that has waited longest.
pub(super) struct BucketQueue {
    /// An entry counts only while it agrees with `ranks`.
    buckets: Vec<VecDeque<u32>>,
    ranks: Vec<Rank>,
    /// No bucket before it has an entry.
    front: usize,
}

impl BucketQueue {
    pub(super) fn new(vertices: usize) -> Self {
        Self {
            buckets: vec![VecDeque::new(); Rank::COUNT],
            ranks: vec![Rank::ABSENT; vertices],
            front: 0,
        }
    }

    pub(super) fn set(&mut self, vertex: u32, rank: Rank) {
        if std::mem::replace(&mut self.ranks[vertex as usize], rank) != rank {
            self.buckets[usize::from(rank.0)].push_back(vertex);
            self.front = self.front.min(rank.0.into());
        }
    }

    /// Leaves it where it is if that is further forward.
    pub(super) fn advance(&mut self, vertex: u32, rank: Rank) {
        self.set(vertex, rank.min(self.ranks[vertex as usize]));
    }

    pub(super) fn pop(&mut self) -> Option<(u32, Rank)> {
        loop {
            let rank = Rank(self.front as u16);
            match self.buckets.get_mut(self.front)?.pop_front() {
                Some(vertex) if self.ranks[vertex as usize] == rank => {
                    self.ranks[vertex as usize] = Rank::ABSENT;
                    return Some((vertex, rank));
                }
                Some(_) => {}
                None => self.front += 1,
            }
        }
    }
}
