//! The look of each corner that a split moves or adds. Most are a neighbour's, and the rest are
//! predicted from the faces nearby.

use std::array;

use glam::{Vec2, Vec3};

use super::Split;
use crate::coding::Odds;
use crate::coding::numbers::{Numbers, bits_of};
use crate::features::models::mesh::fans::{Blade, CROWDED, Mesh, NONE, others};
use crate::features::models::mesh::{Grid, Look, MeshCoder, PLAIN};

const CHANNELS: usize = PLAIN.len();
const GREEN: usize = 2;
const MATERIAL: usize = 5;

/// A vertex offers no more of its looks for reuse.
const MOST_OFFERS: usize = 8;

/// Which corner is being coded.
#[derive(Clone, Copy)]
enum Role {
    Moved,
    /// On a new face: the third vertex, the parent, or the child.
    Third,
    Parent,
    Child,
}

/// A look that a new one may be close to.
#[derive(Clone, Copy)]
struct Guess {
    look: [f32; CHANNELS],
    /// How much each channel changes nearby.
    spread: [f32; CHANNELS],
    basis: Basis,
}

#[derive(Clone, Copy)]
enum Basis {
    /// The gradient of a face on the same chart.
    Gradient,
    /// The face laid flat on its other two corners.
    Unfolded,
    /// Another corner of the face.
    Corner,
    /// The look that was coded last.
    Last,
}

#[derive(Default)]
pub(super) struct Looks {
    /// Which channels vary. The rest are everywhere as in the first look.
    used: [bool; CHANNELS],
    /// By [`Role`], by whether the face's corner before was as expected, and by doubt.
    as_expected: [[[Odds; 2]; 2]; 4],
    /// By [`Role`], and whether the face has a new look already.
    offered: [[[Odds; 3]; 2]; 4],
    guessed: [[Odds; 4]; 4],
    /// By [`Basis`], then channel.
    misses: [[Numbers; CHANNELS]; 4],
    /// What the parent's looks have become at the child.
    successors: Vec<(u32, u32)>,
    offers: Vec<u32>,
    guesses: Vec<Guess>,
}

impl Looks {
    pub(super) fn code_channels(&mut self, coder: &mut impl MeshCoder, mesh: &mut Mesh) {
        let mut first = PLAIN;
        for (channel, value) in first.iter_mut().enumerate() {
            self.used[channel] = coder.raw(1, |truth| truth.varies(channel).into()) == 1;
            *value += Numbers::default().code(coder, 6, |truth| truth.any_look()[channel] - *value);
        }
        mesh.looks.push((first, NONE));
    }

    pub(super) fn code(&mut self, coder: &mut impl MeshCoder, mesh: &mut Mesh, split: &Split) {
        if self.used == [false; CHANNELS] {
            return;
        }
        self.successors.clear();
        let new_corners = split.first_new..mesh.corners.len() as u32;
        new_corners.clone().for_each(|corner| mesh.corners[corner as usize].look = NONE);
        for blade in &split.fan {
            if split.has_moved(mesh, blade) {
                self.code_moved(coder, mesh, split, blade);
            }
        }
        for first in new_corners.step_by(3) {
            self.code_new_face(coder, mesh, split, first);
        }
    }

    fn successor(&self, look: u32) -> Option<u32> {
        let mut recent = self.successors.iter().rev().take(CROWDED);
        recent.find(|(before, _)| *before == look).map(|(_, after)| *after)
    }

    fn code_moved(
        &mut self,
        coder: &mut impl MeshCoder,
        mesh: &mut Mesh,
        split: &Split,
        blade: &Blade,
    ) {
        let expected = self.successor(blade.look);
        if confirm(coder, &mut self.as_expected[0][0][0], mesh, blade.corner, expected) {
            return;
        }
        self.offers.clear();
        self.offers.push(blade.look);
        self.offers.extend(self.successors.iter().take(MOST_OFFERS).map(|(_, after)| *after));
        self.guesses.clear();
        let chart = split.fan.iter().filter(|other| other.look == blade.look).take(CROWDED);
        let faces = chart.map(|other| corners_of(mesh, split.parent, other));
        self.guesses.extend(gradient(faces, mesh.place(split.child)));
        self.guesses.push(copy(mesh.look(blade.look), Basis::Corner));
        let look =
            self.code_unexpected(coder, mesh, blade.corner, (Role::Moved, false), blade.look);
        self.successors.push((blade.look, look));
    }

    fn code_new_face(
        &mut self,
        coder: &mut impl MeshCoder,
        mesh: &mut Mesh,
        split: &Split,
        first: u32,
    ) {
        let child = first + u32::from(mesh.corner(first).vertex != split.child);
        let (parent, third) = (first + (first + 1 - child), first + 2);
        // The faces that it borders, each with its look on the third vertex.
        let tip = mesh.corner(third).vertex;
        let mut beside = split.fan.iter().take(CROWDED).filter_map(|blade| {
            let end = [blade.ahead, blade.behind].iter().position(|&end| end == tip)?;
            Some((blade.look, mesh.corner(others(blade.corner)[end]).look))
        });
        let beside = [beside.next(), beside.next()];

        let (mut foreseen, looks_before) = (true, mesh.looks.len());
        for (role, corner) in [(Role::Third, third), (Role::Parent, parent), (Role::Child, child)] {
            let look_at = |corner: u32| mesh.corner(corner).look;
            let expected = match role {
                Role::Third => beside[0].map(|(_, look)| look),
                Role::Parent => (beside.iter().flatten())
                    .find(|(_, at_tip)| *at_tip == look_at(third))
                    .map(|(look, _)| *look),
                Role::Child | Role::Moved => self.successor(look_at(parent)),
            };
            let doubt = usize::from(beside[0] != beside[1]);
            let odds = &mut self.as_expected[role as usize][usize::from(foreseen)][doubt];
            foreseen = confirm(coder, odds, mesh, corner, expected);
            if !foreseen {
                self.survey(mesh, split, corner, expected);
                let situation = (role, mesh.looks.len() > looks_before);
                let origin = if corner == child { mesh.corner(parent).look } else { NONE };
                self.code_unexpected(coder, mesh, corner, situation, origin);
            }
        }
    }

    /// Gathers the offers and the guesses for a corner of a new face.
    fn survey(&mut self, mesh: &Mesh, split: &Split, corner: u32, refused: Option<u32>) {
        let vertex = mesh.corner(corner).vertex;
        let former = split.fan.iter().filter(|_| vertex == split.parent).copied();
        self.offers.clear();
        for Blade { look, .. } in mesh.blades(vertex).chain(former).take(CROWDED) {
            if look != NONE && Some(look) != refused && !self.offers.contains(&look) {
                self.offers.push(look);
            }
        }
        self.offers.truncate(MOST_OFFERS);

        let known = others(corner).map(|other| mesh.corner(other));
        let known = || known.iter().filter(|other| other.look != NONE);
        let is_whole =
            |blade: &Blade| others(blade.corner).iter().all(|&c| mesh.corner(c).look != NONE);
        let faces = known().flat_map(|anchor| {
            let chart = mesh.blades(anchor.vertex).take(CROWDED);
            let chart = chart.filter(|blade| blade.look == anchor.look && is_whole(blade));
            chart.map(|blade| corners_of(mesh, anchor.vertex, &blade))
        });
        self.guesses.clear();
        self.guesses.extend(gradient(faces, mesh.place(vertex)));
        let mut ends = known().map(|end| (mesh.place(end.vertex), mesh.look(end.look)));
        if let (Some(a), Some(b)) = (ends.next(), ends.next()) {
            self.guesses.extend([1.0, -1.0].map(|side| unfolded(a, b, mesh.place(vertex), side)));
        }
        self.guesses.extend(known().map(|end| copy(mesh.look(end.look), Basis::Corner)));
        if self.guesses.is_empty() {
            let nearby = self.offers.iter().take(2).chain(&refused).copied();
            let looks = nearby.chain([mesh.looks.len() as u32 - 1]);
            self.guesses.extend(looks.map(|look| copy(mesh.look(look), Basis::Last)));
        }
    }

    /// Gives the corner one of the offers, or a new look that grows out of `origin`.
    fn code_unexpected(
        &mut self,
        coder: &mut impl MeshCoder,
        mesh: &mut Mesh,
        corner: u32,
        (role, is_fresh): (Role, bool),
        origin: u32,
    ) -> u32 {
        let wanted = coder.consult(|truth| truth.look(corner));
        let odds = &mut self.offered[role as usize][usize::from(is_fresh)];
        let offer = coder.choice(odds, self.offers.len(), |_| {
            self.offers.iter().position(|&offer| mesh.look(offer) == wanted)
        });
        let look = offer.map(|index| self.offers[index]).unwrap_or_else(|| {
            mesh.looks.push((self.code_value(coder, role, mesh.look(0), wanted), origin));
            mesh.looks.len() as u32 - 1
        });
        mesh.corners[corner as usize].look = look;
        look
    }

    fn code_value(
        &mut self,
        coder: &mut impl MeshCoder,
        role: Role,
        mut found: Look,
        wanted: Look,
    ) -> Look {
        let (guesses, last) = (&self.guesses, self.guesses.len() - 1);
        let chosen = coder.choice(&mut self.guessed[role as usize], last, |_| {
            let cost = |index: usize| {
                let misses =
                    (0..CHANNELS).map(|c| (wanted[c] as f32 - guesses[index].look[c]).abs());
                misses.map(|miss| bits_of(miss + 0.5)).sum::<u32>() + 3 * u32::from(index > 0)
            };
            (0..=last).min_by_key(|&index| cost(index))
        });
        let Guess { look, spread, basis } = guesses[chosen.unwrap_or(last)];

        let mut green_miss = 0;
        for channel in (0..CHANNELS).filter(|&channel| self.used[channel]) {
            // Red and blue mostly miss as green did.
            let drift = if channel < MATERIAL { green_miss } else { 0 };
            let guess = (look[channel].round() as i32).clamp(-Grid::REACH, Grid::REACH) + drift;
            let misses = &mut self.misses[basis as usize][channel];
            let miss =
                misses.code(coder, bits_of(spread[channel] / 8.0), |_| wanted[channel] - guess);
            found[channel] = (guess + miss).clamp(-Grid::REACH, Grid::REACH);
            if channel == GREEN {
                green_miss = miss;
            }
        }
        found
    }
}

/// Gives the corner the expected look, if there is one and it is right.
fn confirm(
    coder: &mut impl MeshCoder,
    odds: &mut Odds,
    mesh: &mut Mesh,
    corner: u32,
    expected: Option<u32>,
) -> bool {
    let right =
        expected.filter(|&look| coder.bit(odds, |truth| truth.look(corner) == mesh.look(look)));
    right.inspect(|&look| mesh.corners[corner as usize].look = look).is_some()
}

type Placed = (Vec3, Look);

fn corners_of(mesh: &Mesh, centre: u32, blade: &Blade) -> [Placed; 3] {
    let [ahead, behind] = others(blade.corner).map(|corner| mesh.corner(corner));
    [(centre, blade.look), (ahead.vertex, ahead.look), (behind.vertex, behind.look)]
        .map(|(vertex, look)| (mesh.place(vertex), mesh.look(look)))
}

fn copy(look: Look, basis: Basis) -> Guess {
    let spread = [500.0, 500.0, 100.0, 30.0, 30.0, 0.0];
    Guess { look: look.map(|value| value as f32), spread, basis }
}

/// Carries on to `place` from whichever of the faces it lies most nearly in.
fn gradient(faces: impl Iterator<Item = [Placed; 3]>, place: Vec3) -> Option<Guess> {
    let mut best = (f32::MIN, None);
    for face @ [(a, _), (b, _), (c, _)] in faces {
        let normal = (b - a).cross(c - a);
        let share = |area: Vec3| area.dot(normal) / normal.length_squared();
        let [s, t] = [(place - a).cross(c - a), (b - a).cross(place - a)].map(share);
        let off_plane = share(place - a).abs() * normal.length().sqrt();
        let inside = s.min(t).min(1.0 - s - t) - off_plane;
        if inside > best.0 {
            best = (inside, Some((face.map(|(_, look)| look), s, t)));
        }
    }
    let ([a, b, c], s, t) = best.1?;
    let steps = |channel: usize| [b, c].map(|end| (end[channel] - a[channel]) as f32);
    Some(Guess {
        look: array::from_fn(|c| a[c] as f32 + steps(c)[0] * s + steps(c)[1] * t),
        spread: array::from_fn(|c| (steps(c)[0].abs() + steps(c)[1].abs()) * 0.5),
        basis: Basis::Gradient,
    })
}

/// Keeps the face's shape in the texture, with `place` on one `side` of the edge from `a` to `b`.
fn unfolded((a, from): Placed, (b, to): Placed, place: Vec3, side: f32) -> Guess {
    let (edge, length_squared) = (b - a, a.distance_squared(b).max(1.0));
    let along = edge.dot(place - a) / length_squared;
    let across = edge.cross(place - a).length() / length_squared * side;
    let step: [f32; CHANNELS] = array::from_fn(|c| (to[c] - from[c]) as f32);
    let turned = Vec2::new(step[0], step[1]).perp();
    let mut guess = Guess {
        look: array::from_fn(|c| from[c] as f32 + step[c] * along),
        spread: step.map(f32::abs),
        basis: Basis::Unfolded,
    };
    for axis in 0..2 {
        guess.look[axis] += turned[axis] * across;
        guess.spread[axis] = turned.length() * (across.abs() + 0.2);
    }
    guess
}
