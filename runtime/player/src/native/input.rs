//! Gathers the window's mouse, touches and keys between frames.

use std::collections::{HashMap, HashSet};

use farfield_engine::Input;
use farfield_formats::world::CameraMode;
use glam::{Vec2, vec2, vec3};
use winit::event::{MouseButton, MouseScrollDelta, Touch, TouchPhase, WindowEvent};
use winit::keyboard::{KeyCode, PhysicalKey};

/// The pixels of a touchpad's scrolling that count as one notch of a wheel.
const NOTCH_PX: f32 = 50.0;

#[derive(Default)]
pub(super) struct Gatherer {
    gathered: Input,
    keys: HashSet<KeyCode>,
    button: Option<MouseButton>,
    cursor_px: Option<Vec2>,
    fingers_px: HashMap<u64, Vec2>,
}

impl Gatherer {
    /// True if the event may move the camera.
    pub(super) fn observe(&mut self, event: &WindowEvent, height_px: u32) -> bool {
        match event {
            WindowEvent::KeyboardInput { event, .. } => {
                let PhysicalKey::Code(key) = event.physical_key else { return false };
                if event.state.is_pressed() {
                    self.gathered.jump |= key == KeyCode::Space;
                    self.keys.insert(key)
                } else {
                    self.keys.remove(&key)
                }
            }
            WindowEvent::MouseInput { state, button, .. } => {
                self.button = state.is_pressed().then_some(*button);
                false
            }
            WindowEvent::CursorMoved { position, .. } => {
                let now = vec2(position.x as f32, position.y as f32);
                let drag =
                    (now - self.cursor_px.replace(now).unwrap_or(now)) / height_px.max(1) as f32;
                match self.button {
                    Some(MouseButton::Left) if !self.boost() => self.gathered.rotation += drag,
                    Some(_) => self.gathered.pan += drag,
                    None => return false,
                }
                true
            }
            WindowEvent::MouseWheel { delta, .. } => {
                self.gathered.zoom += match delta {
                    MouseScrollDelta::LineDelta(_, notches) => *notches,
                    MouseScrollDelta::PixelDelta(pixels) => pixels.y as f32 / NOTCH_PX,
                };
                true
            }
            WindowEvent::Touch(touch) => {
                self.touch(touch, height_px);
                true
            }
            WindowEvent::Focused(false) => {
                *self = Self::default();
                false
            }
            _ => false,
        }
    }

    /// One finger turns. Two pan and pinch, or go forward in flight and on foot.
    fn touch(&mut self, &Touch { id, phase, location, .. }: &Touch, height_px: u32) {
        let now = vec2(location.x as f32, location.y as f32);
        let last = self.fingers_px.remove(&id).unwrap_or(now);
        let drag = (now - last) / height_px.max(1) as f32;
        if let Some(other) = self.fingers_px.values().next() {
            self.gathered.pan += drag / 2.0;
            self.gathered.zoom +=
                ((now.distance(*other) + 1.0) / (last.distance(*other) + 1.0)).ln() * 6.0;
        } else {
            self.gathered.rotation += drag;
        }
        if matches!(phase, TouchPhase::Started | TouchPhase::Moved) {
            self.fingers_px.insert(id, now);
        }
    }

    /// What has gathered since the last call.
    pub(super) fn take(&mut self, mode: CameraMode) -> Input {
        let input = self.take_as_it_is();
        if self.fingers_px.len() > 1 && mode != CameraMode::Orbit {
            return Input { zoom: 0.0, travel: input.travel.with_z(1.0), ..input };
        }
        input
    }

    fn take_as_it_is(&mut self) -> Input {
        use KeyCode::*;
        let axis = |plus: &[KeyCode], minus: &[KeyCode]| {
            f32::from(self.any_held(plus)) - f32::from(self.any_held(minus))
        };
        Input {
            travel: vec3(
                axis(&[KeyD], &[KeyA]),
                axis(&[KeyE], &[KeyQ]),
                axis(&[KeyW, ArrowUp], &[KeyS, ArrowDown]),
            ),
            steer: axis(&[ArrowRight], &[ArrowLeft]),
            boost: self.boost(),
            ..std::mem::take(&mut self.gathered)
        }
    }

    fn any_held(&self, keys: &[KeyCode]) -> bool {
        keys.iter().any(|key| self.keys.contains(key))
    }

    fn boost(&self) -> bool {
        self.any_held(&[KeyCode::ShiftLeft, KeyCode::ShiftRight])
    }
}
