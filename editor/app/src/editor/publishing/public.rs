//! Where the user's site goes on the web. The editor remembers that from one day to the next.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use farfield_deploy::{Deploy, Deployed, DeployedScene, Target, site_url};
use farfield_formats::document::write_atomically;
use html_escape::encode_double_quoted_attribute;
use serde::{Deserialize, Serialize};

const FILE: &str = "deployment.ron";

/// The texts are as the user typed them.
#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct PublicSite {
    pub(super) target: String,
    pub(super) branch: String,
    pub(super) address: String,
    pub(super) prunes: bool,
    pub(super) last: Deployment,
    /// Why the latest try at a deploy failed, if it did.
    #[serde(skip)]
    pub(super) failure: Option<String>,
    #[serde(skip)]
    file: PathBuf,
}

/// What a deploy has left on its host.
#[derive(Clone, Default, Serialize, Deserialize)]
pub(super) struct Deployment {
    /// The target and the branch, with no credentials.
    host: String,
    scenes: Vec<DeployedScene>,
    warnings: Vec<String>,
}

impl Deployment {
    pub(super) fn new(target: &Target, Deployed { scenes, warnings, .. }: Deployed) -> Self {
        Self { host: format!("{target:#}"), scenes, warnings }
    }
}

impl PublicSite {
    /// Whatever is missing or damaged starts afresh.
    pub(super) fn load(home: &Path) -> Self {
        let file = home.join(FILE);
        let read = fs::read_to_string(&file).ok().and_then(|text| ron::from_str(&text).ok());
        Self { file, ..read.unwrap_or_default() }
    }

    /// Only what can be read is kept, and without its credentials: a mistyped text may hold a key anywhere.
    pub(super) fn save(&self) -> Result<()> {
        let target = self.parsed_target().map(|target| target.to_string()).unwrap_or_default();
        let kept = Self { target, address: self.site_url().unwrap_or_default(), ..self.clone() };
        write_atomically(&self.file, ron::to_string(&kept)?.as_bytes())
            .with_context(|| self.file.display().to_string())
    }

    pub(super) fn is_git(&self) -> bool {
        matches!(Target::parse(&self.target, None), Ok(Target::Git(_)))
    }

    fn parsed_target(&self) -> Result<Target> {
        Target::parse(&self.target, filled(&self.branch).filter(|_| self.is_git()))
    }

    pub(super) fn deploy(&self) -> Result<Deploy> {
        Ok(Deploy {
            target: self.parsed_target()?,
            site_url: filled(&self.address).map(String::from),
            prunes: self.prunes,
            may_prompt: false,
        })
    }

    /// The public address, if a sound one has been given.
    pub(super) fn site_url(&self) -> Option<String> {
        site_url(filled(&self.address)?).ok()
    }

    /// The last deploy, unless the user has since named another host.
    fn deployment(&self) -> Option<&Deployment> {
        Some(&self.last).filter(|last| {
            self.parsed_target().is_ok_and(|target| format!("{target:#}") == last.host)
        })
    }

    pub(super) fn deployed(&self, name: &str) -> Option<&DeployedScene> {
        self.deployment()?.scenes.iter().find(|scene| scene.name == name)
    }

    pub(super) fn warnings(&self) -> &[String] {
        self.deployment().map_or(&[], |deployment| &deployment.warnings)
    }

    /// A scene's public link. `path` is its address relative to the site's, which serves for a site that was copied by hand.
    pub(super) fn link(&self, name: &str, path: &str) -> Option<String> {
        let given = self.site_url();
        let deployed = self.deployed(name).and_then(|scene| scene.link.clone());
        let is_current = |link: &String| given.as_ref().is_none_or(|url| link.starts_with(url));
        deployed.filter(is_current).or(given.map(|url| url + path))
    }
}

fn filled(text: &str) -> Option<&str> {
    Some(text.trim()).filter(|text| !text.is_empty())
}

/// HTML that shows a scene as wide as the text around it, up to 960 pixels, and at 16:9. The attributes give the size
/// where a site strips styles.
pub(super) fn embed_code(link: &str, title: &str) -> String {
    let [link, title] = [link, title].map(encode_double_quoted_attribute);
    format!(
        "<iframe src=\"{link}\" title=\"{title}\" width=\"960\" height=\"540\" \
         style=\"max-width:100%;height:auto;aspect-ratio:16/9;border:0\" \
         allow=\"fullscreen; clipboard-write\" loading=\"lazy\"></iframe>"
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_credentials_are_remembered_wherever_they_were_typed() {
        let home = tempfile::tempdir().unwrap();
        for (target, kept) in [
            ("https://me:TOKEN@host.test/site.git", "https://host.test/site.git"),
            ("s3://id:TOKEN@bucket", ""),
            ("TOKEN", ""),
        ] {
            let (target, address) = (target.into(), "https://TOKEN@host.test".into());
            PublicSite { target, address, ..PublicSite::load(home.path()) }.save().unwrap();
            assert!(!fs::read_to_string(home.path().join(FILE)).unwrap().contains("TOKEN"));
            assert_eq!(PublicSite::load(home.path()).target, kept);
        }
    }

    #[test]
    fn a_title_stays_text_in_the_embed_code() {
        let code = embed_code("https://host.test/a/", "\"><script>&");
        assert!(code.contains("title=\"&quot;&gt;&lt;script&gt;&amp;\" width"), "{code}");
    }
}
