//! Follows `docs/tutorial.md`. `./dev pictures` has the real editor follow it too, and saves its screenshots.

use farfield_player::Source;

use super::window::Run;
use super::*;

const TUTORIAL: &str = include_str!("../../../../docs/tutorial.md");

struct Reader {
    run: Run,
    /// What is left to read.
    text: &'static str,
}

impl Reader {
    fn read_on_to(&mut self, words: &str) {
        self.text = self
            .text
            .split_once(words)
            .unwrap_or_else(|| panic!("the tutorial does not go on to {words}"))
            .1;
    }

    /// Clicks the widget that the tutorial means by those words.
    fn click(&mut self, words: &str, label: &str) {
        self.read_on_to(words);
        self.run.click(&[label]);
    }

    /// The same for widgets that it names in bold.
    fn click_each(&mut self, labels: &[&str]) {
        labels.iter().for_each(|label| self.click(&format!("**{label}**"), label));
    }

    fn drag(&mut self, shares: &[[f32; 2]]) {
        self.run.drag(
            &shares
                .iter()
                .map(|&[across, down]| self.run.twin.in_view(across, down))
                .collect::<Vec<_>>(),
        );
    }

    fn shows(&mut self, picture: &str) {
        self.read_on_to(&format!("(pictures/{picture})"));
        self.run.photograph(picture);
    }
}

#[test]
fn the_tutorial_leads_to_a_published_world() {
    let dirs = [TestDir::new(), TestDir::new()];
    let in_dirs = |name: &str| dirs.each_ref().map(|dir| dir.path(name));
    let mut reader = Reader { run: Run::for_images(&dirs), text: TUTORIAL };
    reader.shows("tutorial-start.jpg");
    reader.click("**reefs**", "Open reefs");
    reader.click_each(&["Add", "Landform", "Volcano"]);
    reader.drag(&[[0.2, 0.62]]);
    reader.shows("tutorial-volcano.jpg");

    reader.click_each(&["Raise"]);
    reader.drag(&[[0.7, 0.85], [0.75, 0.82], [0.8, 0.8]]);
    reader.click("**+** beside **Scatter**", "Add plants or rocks");
    reader.click_each(&["Conifers"]);
    reader.shows("tutorial-trees.jpg");

    reader.click("**+** beside **Skies**", "Add a sky");
    reader.click("**Sunset**", "Sunset preset");
    reader.click("**+** beside **Views**", "Save this view");
    reader.click_each(&["Start here"]);

    reader.read_on_to("farfield new harbour --from models");
    dirs.iter().for_each(|dir| _ = dir.run("new harbour --from models"));
    reader.click_each(&["File", "Import…"]);
    reader.read_on_to("harbour/assets/lighthouse.obj");
    reader.run.choose("The file to import", in_dirs("harbour/assets/lighthouse.obj"));
    reader.run.twin.wait_for("Move along X");
    reader.shows("tutorial-model.jpg");

    reader.click_each(&["File", "Save"]);
    reader.run.choose("The folder to save into", in_dirs("my-island"));
    reader.click_each(&["Publish"]);
    let link = reader.run.twin.wait_for("http://127.0.0.1:");
    reader.shows("tutorial-link.jpg");
    let world = Source::new(&link).manifest().unwrap();
    assert_eq!(
        [world.modifiers.len(), world.scatter_layers.len(), world.skies.len(), world.models.len()],
        [2, 1, 2, 1]
    );
    assert_eq!(world.start_view().sky.as_deref(), Some("Sunset"));

    let line = "publish my-island --out site";
    reader.read_on_to(line);
    dirs[1].run(line);
}
