use farfield_formats::world::{Sky, Srgb, Stop};
use farfield_world::sky::{Oklab, angles_of, colour_at, direction, sample};
use glam::{Vec3, Vec3Swizzles};

/// Paints the dome. A palette has only heights, so a dab colours a band, on the side that it is on.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SkyBrush {
    /// What it paints with.
    pub colour: Srgb,
    /// How far it reaches up and down.
    pub radius_deg: f32,
    /// The share of the way to its colour that one dab goes, in its middle.
    pub strength: f32,
}

/// The dome's share of its sunward palette in that direction, as `air.glsl` has it.
fn sunward_share(sky: &Sky, towards: Vec3) -> f32 {
    let sunward = direction(sky.bodies.first().map_or(0.0, |body| body.azimuth_deg), 0.0).xz();
    (towards.xz().dot(sunward) / (towards.xz().length() + 0.02) * 0.5 + 0.5).powi(2)
}

impl SkyBrush {
    /// The dome's colour in that direction.
    pub fn pick(sky: &Sky, towards: Vec3) -> Srgb {
        let [away, toward] =
            [&sky.away_from_sun, &sky.toward_sun].map(|stops| sample(stops, angles_of(towards)[1]));
        away.mix(toward, sunward_share(sky, towards)).srgb()
    }

    /// One dab in that direction. Nothing changes further from it than 1.3 radii.
    pub fn dab(&self, sky: &mut Sky, towards: Vec3) {
        let (at_deg, sunward) = (angles_of(towards)[1].max(0.0), sunward_share(sky, towards));
        for (stops, share) in
            [(&mut sky.toward_sun, sunward), (&mut sky.away_from_sun, 1.0 - sunward)]
        {
            // The side that it is on takes the whole dab, and the far side takes none.
            let share = (share / sunward.max(1.0 - sunward)).powi(2);
            if share > 0.05 {
                self.dab_palette(stops, at_deg, self.strength * share);
            }
        }
    }

    fn dab_palette(&self, stops: &mut Vec<Stop>, at_deg: f32, amount: f32) {
        // A stop in the middle takes the colour, and one at each edge holds what lies beyond.
        for (offset, slack) in [(0.0, 0.25), (-1.15, 0.15), (1.15, 0.15)] {
            let at = ((at_deg + offset * self.radius_deg).clamp(0.0, 90.0) * 10.0).round() / 10.0;
            if stops.iter().all(|stop| (stop.at - at).abs() > slack * self.radius_deg) {
                stops.push(Stop { at, colour: colour_at(stops, at) });
            }
        }
        stops.sort_by(|a, b| a.at.total_cmp(&b.at));
        for stop in stops.iter_mut() {
            let near = (1.0 - ((stop.at - at_deg) / self.radius_deg).powi(2)).max(0.0);
            if near > 0.0 {
                stop.colour =
                    Oklab::of(stop.colour).mix(Oklab::of(self.colour), amount * near * near).srgb();
            }
        }
        thin_out(stops, Stop::MOST);
    }
}

/// Drops the stops that would be missed least, until no more than `most` are left. They are in order.
pub(super) fn thin_out(stops: &mut Vec<Stop>, most: usize) {
    while stops.len() > most.max(2) {
        let missed = |&index: &usize| error_without(stops, index);
        let least =
            (1..stops.len() - 1).min_by(|a, b| missed(a).total_cmp(&missed(b))).unwrap_or(1);
        stops.remove(least);
    }
}

/// How far the colour at an inner stop would move, in Oklab, if that stop were removed.
pub(super) fn error_without(stops: &[Stop], index: usize) -> f32 {
    let Stop { at, colour } = stops[index];
    sample(&[stops[index - 1], stops[index + 1]], at).0.distance(Oklab::of(colour).0)
}
