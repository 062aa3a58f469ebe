//! Draws a band of foam around each waterline.

use farfield_formats::features::waterlines::{Waterline, WaterlineBlob};
use farfield_formats::stream::Manifest;
use farfield_shaders::features::waterlines::FOAM;
use glam::{IVec3, Vec3};

use crate::camera::{View, ViewKind};
use crate::gpu::{Cull, GpuError, Indices, RenderState, Vertices};
use crate::render::{
    Draw, DrawContext, Phase, PrepareContext, SceneView, SortKey, Status, System, UpdateContext,
};
use crate::request::{Lane, Outbox, Reply, Request, Ticket, Work};
use crate::terrain::Terrain;

/// Further away, it would be under a pixel wide.
const REACH_M: f32 = 600.0;

/// How far the band begins inside a waterline, which is only roughly that of its model, and how far outside that it ends.
const BAND_M: [f32; 2] = [-0.4, 2.2];

#[derive(Default)]
pub(super) struct Waterlines {
    /// The blob that the world has, and the one that was asked for last.
    wanted: Option<WaterlineBlob>,
    asked: Option<WaterlineBlob>,
    ticket: Option<Ticket>,
    lines: Vec<Waterline>,
    quads: Option<(Vertices, Indices)>,
}

impl System for Waterlines {
    fn update(&mut self, UpdateContext { world, outbox, .. }: &mut UpdateContext) {
        if std::mem::replace(&mut self.wanted, world.waterlines) != world.waterlines {
            outbox.cancelled.extend(self.ticket.take());
            (self.asked, self.lines) = (None, Vec::new());
        }
    }

    fn next_request(
        &mut self,
        lane: Lane,
        _: &mut Terrain,
        outbox: &mut Outbox,
    ) -> Option<Request> {
        let WaterlineBlob(blob) =
            self.wanted.filter(|_| lane == Lane::Network && self.asked.is_none())?;
        let request = outbox.request(Work::Fetch(blob));
        (self.asked, self.ticket) = (self.wanted, Some(request.ticket));
        Some(request)
    }

    /// The water does without foam that fails.
    fn deliver(
        &mut self,
        ticket: Ticket,
        reply: Reply,
        _: &mut Terrain,
        outbox: &mut Outbox,
    ) -> Option<Reply> {
        if self.ticket.take_if(|own| *own == ticket).is_none() {
            return Some(reply);
        }
        self.lines =
            reply.decoded().inspect_err(|why| outbox.report("Some foam", why)).unwrap_or_default();
        None
    }

    fn report(&self, _: &Manifest, _: &Terrain, status: &mut Status) {
        status.pending += usize::from(self.asked != self.wanted || self.ticket.is_some());
    }

    fn prepare(&mut self, context: &mut PrepareContext) -> Result<(), GpuError> {
        let SceneView { world, terrain, .. } = context.scene;
        let (space, mut corners) = (&terrain.space, Vec::new());
        for Waterline { object, exposure, points } in
            self.lines.iter().filter(|line| world.has(line.object))
        {
            let instance = space
                .show(&world.models[object.model as usize].instances[object.instance as usize]);
            let origin_m =
                (glam::DVec3::from(instance.position_m) - context.frustum.camera.eye_m).as_vec3();
            let point_m = |index: usize| {
                let own_m = IVec3::from(points[index % points.len()]).as_dvec3()
                    * f64::from(Waterline::UNIT_M);
                origin_m
                    + (if space.is_round() { space.axes().transpose() * own_m } else { own_m })
                        .as_vec3()
            };
            // An object that is hidden has no size.
            if instance.scale == 0.0 || points.is_empty() || point_m(0).length() > REACH_M {
                continue;
            }
            for corner in 0..4 * points.len() {
                let (index, side) = (1 + corner / 4 + corner % 2, corner / 2 % 2);
                let [before_m, own_m, after_m] = [index - 1, index, index + 1].map(point_m);
                let along = (own_m - before_m).normalize() + (after_m - own_m).normalize();
                let at_m = own_m + along.cross(Vec3::Y).normalize() * BAND_M[side];
                corners.push([at_m.x, at_m.y, at_m.z, side as f32, f32::from(*exposure) / 255.0]);
            }
        }
        self.quads = None;
        if !corners.is_empty() {
            let indices = Indices::of_quads(context.gpu, corners.len() / 4)?;
            self.quads = Some((Vertices::new(context.gpu, &corners)?, indices));
            let (key, state) = (
                SortKey::far_to_near(f32::MAX),
                RenderState { cull: Cull::None, ..RenderState::TRANSPARENT },
            );
            context.queue(Draw { phase: Phase::Transparent, key, state, shader: FOAM, item: 0 })?;
        }
        Ok(())
    }

    fn is_visible(&self, _: usize, view: &View) -> bool {
        view.kind == ViewKind::Main
    }

    fn draw(&self, _: usize, DrawContext { scene, pass, program, .. }: &mut DrawContext) {
        if let Some((corners, indices)) = &self.quads {
            program.set("u_phase", scene.plan.phase());
            pass.draw(program, corners, indices.all_triangles());
        }
    }
}
