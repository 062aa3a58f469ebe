//! The manual says what the product does.

use std::path::{Path, PathBuf};

use farfield_formats::document::Scene;

use super::window::Run;
use super::*;

/// The file and the text of each.
fn pages() -> Vec<(PathBuf, String)> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    let files = fs::read_dir(root.join("docs"))
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .filter(|file| file.is_file());
    files
        .chain([root.join("README.md")])
        .map(|file| (file.clone(), fs::read_to_string(file).unwrap()))
        .collect()
}

fn between<'a>(text: &'a str, start: &'a str, end: &'a str) -> impl Iterator<Item = &'a str> {
    text.split(start).skip(1).map(move |rest| rest.split_once(end).unwrap().0)
}

#[test]
fn every_scene_in_it_can_be_published_with_no_warning() {
    let (dir, pages) = (TestDir::new(), pages());
    write_model(&dir);
    let examples: Vec<_> = pages
        .iter()
        .flat_map(|(file, text)| between(text, "```ron\n", "```").map(move |scene| (file, scene)))
        .collect();
    assert!(examples.len() >= 5);
    for (file, example) in examples {
        let scene = Scene::parse(example, file).unwrap();
        fs::create_dir_all(dir.path("example")).unwrap();
        fs::write(dir.path("example/scene.ron"), example).unwrap();
        for object in &scene.objects {
            let model = object.model.under(&dir.path("example"));
            fs::create_dir_all(model.parent().unwrap()).unwrap();
            fs::copy(dir.path("box.obj"), &model).unwrap();
            ["box.mtl", "paint.png"].iter().for_each(|name| {
                _ = fs::copy(dir.path(name), model.with_file_name(name)).unwrap();
            });
        }
        let output = dir.command("publish example --out site").output().unwrap();
        assert!(
            output.status.success() && output.stderr.is_empty(),
            "{}: {output:?}",
            file.display()
        );
    }
}

#[test]
fn every_link_in_it_leads_to_a_file_and_a_heading() {
    let anchor = |heading: &str| {
        heading
            .trim_start_matches(['#', ' '])
            .to_lowercase()
            .replace(' ', "-")
            .replace(|c: char| !c.is_alphanumeric() && c != '-', "")
    };
    for (file, text) in pages() {
        for link in between(&text, "](", ")").filter(|link| !link.starts_with("http")) {
            let (path, fragment) = link.split_once('#').unwrap_or((link, ""));
            let target = if path.is_empty() { file.clone() } else { file.with_file_name(path) };
            let content =
                fs::read(&target).unwrap_or_else(|why| panic!("{}: {link}: {why}", file.display()));
            let has_heading = || {
                String::from_utf8_lossy(&content)
                    .lines()
                    .any(|line| line.starts_with('#') && anchor(line) == fragment)
            };
            assert!(fragment.is_empty() || has_heading(), "{}: {link}", file.display());
        }
    }
}

#[test]
fn it_has_every_command_and_flag() {
    let (dir, reference) = (TestDir::new(), include_str!("../../../../docs/commands.md"));
    let help = dir.run("--help");
    let listed = between(&help, "Commands:\n", "\n\n").flat_map(str::lines);
    let commands: Vec<_> = listed
        .filter_map(|line| line.split_whitespace().next())
        .filter(|&name| name != "help")
        .collect();
    assert!(commands.len() > 10);
    for command in commands {
        assert!(reference.contains(&format!("`farfield {command} ")), "{command}");
        let help = dir.run(&format!("{command} -h"));
        for flag in help
            .split_whitespace()
            .filter(|word| word.starts_with("--") && !word.starts_with("--help"))
        {
            assert!(reference.contains(flag), "{command} {flag}");
        }
    }
}

#[test]
fn each_screen_in_it_is_a_few_clicks_away() {
    let screens: [(&str, &[&str], &str); 5] = [
        ("editor.jpg", &["Open models", "Models workspace", "Views", "Lighthouse"], "Move along X"),
        (
            "levels.jpg",
            &[
                "Open models",
                "Models workspace",
                "Ship",
                "Inspect levels",
                "Window",
                "Assets panel",
            ],
            "LOD 4 ·",
        ),
        ("preview.jpg", &["Open materials", "Materials workspace", "Cobbles"], "As geometry"),
        ("sky-editor.jpg", &["Open skies", "Sky workspace"], "Day timeline"),
        ("painting.jpg", &["Open valley", "River", "Injected"], "Sunk by"),
    ];
    for (picture, clicks, shown) in screens {
        let dirs = [TestDir::new(), TestDir::new()];
        let mut run = Run::for_images(&dirs);
        for label in clicks {
            run.twin.wait_for(label);
            // A model that arrives in the middle of a click moves the inspector's buttons from under it.
            run.twin.wait_until(|twin| !twin.has("Cancel bake"));
            run.click(&[label]);
        }
        run.twin.wait_for(shown);
        run.photograph(picture);
    }
}
