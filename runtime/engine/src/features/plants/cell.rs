//! The things of one scatter cell, ready to be drawn.

use std::ops::Range;

use farfield_formats::stream::DecodeError;
use farfield_world::features::plants::ScatterInstance;
use glam::{Vec3, Vec4};

use crate::gpu::{Gpu, Vertices};
use crate::request::Reply;

/// So many things in a row share a bounding sphere.
pub(super) const CLUSTER: usize = 64;

/// As many whole clusters of quads as 16-bit indices reach.
pub(super) const QUADS: usize = 255 * CLUSTER;

/// How long a new scatter cell takes to grow.
const GROWING_S: f64 = 0.4;

/// What `impostor.vert` takes.
type Corner = [f32; 8];

pub(super) struct ScatterCell {
    pub(super) instances: Vec<ScatterInstance>,
    /// The middle and the radius of each cluster's roots.
    pub(super) clusters: Vec<Vec4>,
    pub(super) corners: Vertices,
    pub(super) born_s: f64,
}

impl ScatterCell {
    pub(super) fn new(
        gpu: &Gpu,
        instances: Vec<ScatterInstance>,
        born_s: f64,
    ) -> Result<Self, String> {
        let mut corners = vec![[[0.0; 8]; 4]; instances.len()];
        for (quad, instance) in corners.iter_mut().zip(&instances) {
            let (
                ScatterInstance { root_m: [x, y, z], size, shares: [u, v], heading, tint, .. },
                far,
            ) = (*instance, 2.0);
            let corner = |u: f32, v: f32| -> Corner { [x, y, z, size, u, v, heading, tint] };
            *quad =
                [corner(u, v), corner(u + far, v), corner(u, v + far), corner(u + far, v + far)];
        }
        let sphere = |cluster: &[ScatterInstance]| {
            let middle = Vec3::from(cluster[cluster.len() / 2].root_m);
            middle.extend(
                cluster
                    .iter()
                    .fold(0.0, |most: f32, instance| {
                        most.max(middle.distance_squared(instance.root_m.into()))
                    })
                    .sqrt(),
            )
        };
        let corners = Vertices::new(gpu, &corners).map_err(|error| error.0)?;
        Ok(Self {
            clusters: instances.chunks(CLUSTER).map(sphere).collect(),
            instances,
            corners,
            born_s,
        })
    }

    /// Runs of its instances that hold every cluster which `shows`. There is at most one for each block of [`QUADS`], since
    /// a further draw costs more than the clusters that it would leave out.
    pub(super) fn runs(&self, shows: &dyn Fn(Vec4) -> bool) -> Vec<Range<usize>> {
        let mut runs: Vec<Range<usize>> = Vec::new();
        for (index, _) in self.clusters.iter().enumerate().filter(|(_, cluster)| shows(**cluster)) {
            let own = index * CLUSTER..self.instances.len().min((index + 1) * CLUSTER);
            match runs.last_mut() {
                Some(run) if run.start / QUADS == own.start / QUADS => run.end = own.end,
                _ => runs.push(own),
            }
        }
        runs
    }

    /// From 0 when it arrives to 1.
    pub(super) fn growth(&self, clock_s: f64) -> f32 {
        ((clock_s - self.born_s) / GROWING_S).min(1.0) as f32
    }
}

/// The things in a job's reply, thinned out evenly to the share `density`.
pub(super) fn instances_in(reply: Reply, density: f32) -> Result<Vec<ScatterInstance>, String> {
    let mut instances: Vec<ScatterInstance> = match reply {
        Reply::Bytes(bytes) => bytemuck::pod_collect_to_vec(&bytes),
        Reply::Failed(why) => return Err(why),
        Reply::Image(_) => return Err(DecodeError::Damaged.reason().into()),
    };
    // Neighbours are listed together, so keeping every so many leaves no gaps.
    let mut owed = 0.0;
    instances.retain(|_| {
        owed += density;
        let stays = owed >= 1.0;
        owed -= f32::from(stays);
        stays
    });
    instances.shrink_to_fit();
    Ok(instances)
}
