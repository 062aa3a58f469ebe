//! A drawn river's long profile: the level of its surface from its source down.

use glam::DVec2;

/// How far the surface lies under the lower of its banks, as they were.
const FREEBOARD_M: f32 = 0.6;

/// On a steeper slope the river falls, and cuts a pool back into it.
const FALL_SLOPE: f32 = 0.5;

/// The range of the height of one fall. A higher slope has several, and a lower one only rapids.
const FALL_M: [f32; 2] = [3.0, 40.0];

/// The slope of the falling water.
const FALLING_SLOPE: f32 = 6.0;

/// Unless it falls into them, a river has the level of a lake or the sea for so many sections before that.
const ESTUARY_SECTIONS: usize = 3;

/// A place along a river's course.
#[derive(Clone, Copy)]
pub(super) struct Section {
    pub(super) at_m: DVec2,
    pub(super) half_width_m: f32,
    /// The lowest ground across it.
    pub(super) ground_m: f32,
    /// The level of the lake or the sea that it lies in.
    pub(super) still_m: Option<f32>,
    pub(super) level_m: f32,
}

/// Sets levels that only fall, from `source_m` at the most to `mouth_m` at the least.
pub(super) fn find_levels(sections: &mut [Section], source_m: f32, mouth_m: f32) {
    let mut level_m = source_m;
    for section in sections.iter_mut() {
        level_m = level_m.min(section.still_m.unwrap_or(section.ground_m - FREEBOARD_M));
        section.level_m = level_m;
    }
    // A river that was still over a lake or the sea at its shore would build banks out into that.
    for index in 0..sections.len() {
        let still_m =
            sections[index..].iter().take(ESTUARY_SECTIONS + 1).find_map(|own| own.still_m);
        let level_m = &mut sections[index].level_m;
        *level_m = still_m
            .filter(|&still_m| (0.0..FALL_M[0]).contains(&(*level_m - still_m)))
            .unwrap_or(*level_m);
    }
    cut_falls(sections);
    // Water that is lower than what it runs into is backed up.
    let mut least_m = mouth_m;
    for section in sections.iter_mut().rev() {
        least_m = least_m.max(section.level_m).max(section.still_m.unwrap_or(f32::MIN));
        section.level_m = least_m;
    }
}

/// Gathers the drop of each steep stretch into falls, with level pools between them.
fn cut_falls(sections: &mut [Section]) {
    let run_m = |a: &Section, b: &Section| a.at_m.distance(b.at_m) as f32;
    let mut lip = 0;
    while lip + 1 < sections.len() {
        let goes_on = |pair: &&[Section; 2]| {
            let [from, to] = **pair;
            from.level_m - to.level_m > FALL_SLOPE * run_m(&from, &to)
                && sections[lip].level_m - from.level_m < FALL_M[1]
        };
        let foot = lip + sections[lip..].array_windows().take_while(goes_on).count();
        let pool_m = sections[foot].level_m;
        if sections[lip].level_m - pool_m > FALL_M[0] {
            for at in lip + 1..foot {
                let fallen_m = sections[at - 1].level_m
                    - FALLING_SLOPE * run_m(&sections[at - 1], &sections[at]);
                sections[at].level_m = sections[at].level_m.min(fallen_m).max(pool_m);
            }
        }
        lip = foot.max(lip + 1);
    }
}
