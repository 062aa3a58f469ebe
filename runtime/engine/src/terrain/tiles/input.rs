//! Data that tiles are made from besides the terrain's settings, such as paint.

use std::any::Any;

use farfield_formats::world::Site;
use farfield_world::Land;
use farfield_world::space::{Node, Space};

use crate::gpu::NativeSend;

/// What a tile waits for, from least to most.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Lack {
    Nothing,
    /// An input has only its coarse data there.
    Detail,
    /// An input has no data yet.
    Everything,
}

/// A feature's data under the tiles. It outlasts a change of the terrain.
pub(crate) trait TileInput: Any + NativeSend {
    /// Begins a frame.
    fn forget_wants(&mut self);

    /// Asks for what lies under a node, and keeps that from being evicted in this frame.
    fn want(&mut self, space: &Space, node: Node, urgency: f32) -> Lack;

    /// Adds what has arrived under a node, or everywhere.
    fn add_to(&self, land: &mut Land, space: &Space, node: Option<Node>);
}

#[derive(Default)]
pub(crate) struct TileInputs(Vec<Box<dyn TileInput>>);

impl TileInputs {
    /// The input of that type, which is added if there is none.
    pub(crate) fn get_or_add<T: TileInput + Default>(&mut self) -> &mut T {
        if self.get::<T>().is_none() {
            self.0.push(Box::<T>::default());
        }
        let mut own =
            self.0.iter_mut().filter_map(|input| (&mut **input as &mut dyn Any).downcast_mut());
        own.next().expect("it has just been added")
    }

    pub(crate) fn get<T: TileInput>(&self) -> Option<&T> {
        self.0.iter().find_map(|input| (&**input as &dyn Any).downcast_ref())
    }

    pub(super) fn forget_wants(&mut self) {
        self.0.iter_mut().for_each(|input| input.forget_wants());
    }

    /// Asks every input for what lies under a node.
    pub(crate) fn want(&mut self, space: &Space, node: Node, urgency: f32) -> Lack {
        self.0
            .iter_mut()
            .fold(Lack::Nothing, |lack, input| lack.max(input.want(space, node, urgency)))
    }

    /// Adds what has arrived under a node, or everywhere.
    pub(crate) fn add_to(&self, land: &mut Land, node: Option<Node>) {
        let space = Space::at(land.sphere, Site::default());
        self.0.iter().for_each(|input| input.add_to(land, &space, node));
    }
}
