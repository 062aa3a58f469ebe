//! Puts a playback where a link says. `web/link.ts` does the same in a browser.

use farfield_engine::Quality;

use super::source::Source;
use crate::playback::Playback;
use crate::quality::CHOICES;

/// X, Y and Z. What a shorter camera leaves out stays as its view has it.
const LEAST_NUMBERS: usize = 3;

/// What links, reports and the window's title call a choice of quality.
pub(super) fn name_of(choice: Option<Quality>) -> String {
    choice.map_or("auto".into(), |quality| format!("{quality:?}").to_lowercase())
}

/// Takes what the link asks for, as far as this world has it. Returns a sentence for each part that it has not.
/// `view` takes the place of the link's view and camera.
pub(super) fn follow(playback: &mut Playback, source: &Source, view: Option<&str>) -> Vec<String> {
    let world = playback.engine.world();
    let views: Vec<_> = world.views.iter().map(|view| view.name.clone()).collect();
    let skies: Vec<_> = world.skies.iter().map(|sky| sky.name.clone()).collect();
    let wish = |key| source.wish(key).filter(|value| !value.is_empty());
    let mut reader = Reader { complaints: Vec::new() };

    playback.go_to_view(reader.choice("view", view.or(wish("view")), &views).unwrap_or(0));
    if let Some(camera) = wish("camera").filter(|_| view.is_none()) {
        let mut numbers: Vec<f64> =
            camera.split(',').map(|number| number.parse().unwrap_or(f64::NAN)).collect();
        let is_enough = numbers.len() >= LEAST_NUMBERS;
        numbers.extend(playback.camera().into_iter().skip(numbers.len()));
        reader.require(is_enough && playback.set_camera(&numbers), "camera", camera);
    }
    if let Some(index) = reader.choice("sky", wish("sky"), &skies) {
        playback.show_sky(index, false);
    }
    if let Some(hour) = wish("hour") {
        reader.require(hour.parse().is_ok_and(|hour| playback.show_hour(hour)), "hour", hour);
    }
    playback.quality = reader
        .choice("quality", wish("quality"), &CHOICES.map(name_of))
        .and_then(|index| CHOICES[index]);
    if let Some(version) = wish("version") {
        reader.require(version.parse::<u32>().is_ok(), "version", version);
    }
    reader.complaints
}

/// What follows the `#` of a link to this camera and sky.
pub(super) fn fragment_of(playback: &Playback) -> String {
    let camera = playback.camera().map(|number| number.to_string()).join(",");
    let state = playback.sky().and_then(|index| playback.engine.world().skies.get(index));
    let name = form_urlencoded::byte_serialize(state.map_or(&[], |sky| sky.name.as_bytes()));
    match playback.hour() {
        Some(hour) => format!("camera={camera}&hour={hour:.2}"),
        None => format!("camera={camera}&sky={}", name.collect::<String>()),
    }
}

struct Reader {
    complaints: Vec<String>,
}

impl Reader {
    fn require(&mut self, is_good: bool, key: &str, value: &str) {
        self.complaints.extend((!is_good).then(|| format!("there is no {key} {value:?}")));
    }

    /// A name in another letter case will do, if none is just the same.
    fn choice(&mut self, key: &str, value: Option<&str>, names: &[String]) -> Option<usize> {
        let (value, position) =
            (value?, |is_it: &dyn Fn(&String) -> bool| names.iter().position(is_it));
        let found = position(&|name| name == value)
            .or_else(|| position(&|name| name.to_lowercase() == value.to_lowercase()));
        self.complaints.extend(
            found.is_none().then(|| format!("there is no {key} {value:?}; there are {names:?}")),
        );
        found
    }
}
