//! Convex loops that between them follow the outline of some lines.

use glam::DVec2;

/// A loop is split in two if some of it is further than this from the lines, plus this share of its length.
const TOLERANCE_M: f64 = 0.6;
const TOLERANCE_SHARE: f64 = 0.02;

/// How often a loop may be split.
const MOST_SPLITS: u8 = 6;

/// Points are taken along the lines at this spacing, or so many of them in all.
const SPACING_M: f64 = 0.4;
const MOST_POINTS: f64 = 4000.0;

/// Each loop has at most `most_corners`, and runs counter-clockwise from above.
pub(super) fn loops_around(lines: Vec<[DVec2; 2]>, most_corners: usize) -> Vec<Vec<DVec2>> {
    let spacing_m =
        SPACING_M.max(lines.iter().map(|[from, to]| from.distance(*to)).sum::<f64>() / MOST_POINTS);
    let along = |[from, to]: [DVec2; 2]| {
        let steps = (from.distance(to) / spacing_m).ceil().max(1.0);
        (0..=steps as u32).map(move |step| from.lerp(to, f64::from(step) / steps))
    };
    let (mut open, mut loops) =
        (vec![(Vec::from_iter(lines.into_iter().flat_map(along)), 0)], Vec::new());
    while let Some((mut points, splits)) = open.pop() {
        let corners = convex_hull(&mut points);
        let sides =
            || (0..corners.len()).map(|at| [corners[at], corners[(at + 1) % corners.len()]]);
        let pairs = corners.iter().flat_map(|a| corners.iter().map(move |b| b - a));
        let Some(length) =
            pairs.max_by(|a, b| a.length().total_cmp(&b.length())).filter(|_| corners.len() > 2)
        else {
            continue;
        };
        let tolerance_m = spacing_m + TOLERANCE_M + TOLERANCE_SHARE * length.length();
        let is_near = |at_m: DVec2| points.iter().any(|point| point.distance(at_m) < tolerance_m);
        // The side that a split has left lies inside the model, however far it is from its outline.
        let strays = sides()
            .filter(|[from, to]| {
                ![0.25, 0.5, 0.75].into_iter().all(|share| is_near(from.lerp(*to, share)))
            })
            .count();
        if strays <= usize::from(splits.min(1)) {
            loops.push(fewer_corners(corners, most_corners));
        } else if splits < MOST_SPLITS {
            points.sort_by(|a, b| a.dot(length).total_cmp(&b.dot(length)));
            // At the widest gap, which parts two piers, or else in the middle.
            let gap_m = |at: &usize| (points[*at] - points[at - 1]).dot(length.normalize());
            let widest = (1..points.len())
                .max_by(|a, b| gap_m(a).total_cmp(&gap_m(b)))
                .filter(|at| gap_m(at) > tolerance_m);
            let (rest, splits) = (
                points.split_off(widest.unwrap_or(points.len() / 2)),
                splits + u8::from(widest.is_none()),
            );
            open.extend([(points, splits), (rest, splits)]);
        }
    }
    loops
}

/// By Andrew's monotone chain. With Z to the south, it runs counter-clockwise from above.
fn convex_hull(points: &mut [DVec2]) -> Vec<DVec2> {
    points.sort_by(|a, b| a.x.total_cmp(&b.x).then(a.y.total_cmp(&b.y)));
    let half = |points: &mut dyn Iterator<Item = &DVec2>| {
        let mut chain = Vec::<DVec2>::new();
        for &point in points {
            while matches!(chain[..], [.., a, b] if (b - a).perp_dot(point - b) >= -1e-9) {
                chain.pop();
            }
            chain.push(point);
        }
        chain.pop();
        chain
    };
    [half(&mut points.iter()), half(&mut points.iter().rev())].concat()
}

/// Drops the corners that matter least, and all that hardly do.
fn fewer_corners(mut corners: Vec<DVec2>, most: usize) -> Vec<DVec2> {
    const SLIGHT_M2: f64 = 0.1;
    while corners.len() > 4 {
        let count = corners.len();
        let area_m2 = |at: &usize| {
            (corners[(at + count - 1) % count] - corners[*at])
                .perp_dot(corners[(at + 1) % count] - corners[*at])
                .abs()
        };
        let Some(least) = (0..count)
            .min_by(|a, b| area_m2(a).total_cmp(&area_m2(b)))
            .filter(|at| count > most || area_m2(at) < SLIGHT_M2)
        else {
            break;
        };
        corners.remove(least);
    }
    corners
}
