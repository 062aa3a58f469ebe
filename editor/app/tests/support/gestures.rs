//! A visitor's mouse, keys and fingers, as a browser gets them from the system.

use headless_chrome::protocol::cdp::{Emulation, Input};
use serde_json::{from_value, json};

use super::chromium::Page;

/// In CSS pixels from the page's top left.
pub(crate) type Point = [f64; 2];

impl Page {
    /// The middle of the element that an expression gives, once there is one and it has a box.
    pub(crate) fn middle_of(&self, element: &str) -> Point {
        self.wait_for(&format!("({element})?.getBoundingClientRect().width"));
        self.eval(&format!("(({{x, y, width, height}}) => [x + width / 2, y + height / 2])(({element}).getBoundingClientRect())"))
    }

    fn mouse(&self, kind: &str, [x, y]: Point, button: &str, clicks: u32) {
        let event = json!({ "type": kind, "x": x, "y": y, "button": button, "clickCount": clicks });
        self.tab.call_method(from_value::<Input::DispatchMouseEvent>(event).unwrap()).unwrap();
    }

    pub(crate) fn hover(&self, at: Point) {
        self.mouse("mouseMoved", at, "none", 0);
    }

    pub(crate) fn click(&self, at: Point) {
        self.hover(at);
        self.mouse("mousePressed", at, "left", 1);
        self.mouse("mouseReleased", at, "left", 1);
    }

    pub(crate) fn scroll(&self, [x, y]: Point, down_px: f64) {
        let event = json!({ "type": "mouseWheel", "x": x, "y": y, "deltaX": 0, "deltaY": down_px });
        self.tab.call_method(from_value::<Input::DispatchMouseEvent>(event).unwrap()).unwrap();
    }

    /// Holds a letter's key down until the condition holds.
    pub(crate) fn hold_until(&self, letter: char, condition: &str) {
        let send = |kind| {
            let code = format!("Key{}", letter.to_ascii_uppercase());
            let event = json!({ "type": kind, "code": code, "key": letter, "text": letter });
            self.tab.call_method(from_value::<Input::DispatchKeyEvent>(event).unwrap()).unwrap();
        };
        send("keyDown");
        self.wait_for(condition);
        send("keyUp");
    }

    pub(crate) fn press(&self, key: &str) {
        self.tab.press_key(key).unwrap();
    }

    /// `kind` is `touchStart`, `touchMove` or `touchEnd`, and `fingers` are all that are down after it.
    pub(crate) fn touch(&self, kind: &str, fingers: &[Point]) {
        let point = |([x, y], id): (&Point, u32)| json!({ "x": x, "y": y, "id": id });
        let points: Vec<_> = fingers.iter().zip(0..).map(point).collect();
        let event = json!({ "type": kind, "touchPoints": points });
        self.tab.call_method(from_value::<Input::DispatchTouchEvent>(event).unwrap()).unwrap();
    }

    pub(crate) fn swipe(&self, from: &[Point], to: &[Point]) {
        self.touch("touchStart", from);
        self.touch("touchMove", to);
        self.touch("touchEnd", &[]);
    }

    pub(crate) fn tap(&self, at: Point) {
        self.touch("touchStart", &[at]);
        self.touch("touchEnd", &[]);
    }

    /// Has the page's media queries find a touch screen and no mouse.
    pub(crate) fn pose_as_phone(&self) {
        let touch = json!({ "enabled": true, "maxTouchPoints": 5 });
        self.tab
            .call_method(from_value::<Emulation::SetTouchEmulationEnabled>(touch).unwrap())
            .unwrap();
    }

    pub(crate) fn ask_for_reduced_motion(&self) {
        let media =
            json!({ "features": [{ "name": "prefers-reduced-motion", "value": "reduce" }] });
        self.tab.call_method(from_value::<Emulation::SetEmulatedMedia>(media).unwrap()).unwrap();
    }
}
