//! Copies a published site to a public host: S3-compatible storage, or a git branch.
//!
//! A deploy lists what the host has, plans what to send, and sends that in an order that leaves every link playing a
//! whole version. It keeps no state here, so one that was cut off goes on from what the host lists.

mod git;
mod host;
mod ledger;
mod plan;
mod s3;
mod target;

pub use target::{DEFAULT_BRANCH, Target, site_url};

use std::path::Path;
use std::time::Duration;

use anyhow::{Context, Result};
use farfield_bake::{ListedScene, Listing};
use serde::{Deserialize, Serialize};

use host::Host;
use plan::Plan;

const GIVE_ADDRESS: &str = "give the public address (--site-url)";

/// How long the check of a link may take.
const VISIT_PATIENCE: Duration = Duration::from_secs(10);

/// Where a site goes, and how.
#[derive(Clone, Debug)]
pub struct Deploy {
    /// The host.
    pub target: Target,
    /// Where visitors find the site. Without it, that is worked out from the target where it can be.
    pub site_url: Option<String>,
    /// Also removes the files that earlier deploys put there, and that the site no longer has.
    pub prunes: bool,
    /// Whether a person at a terminal can be asked for a password.
    pub may_prompt: bool,
}

/// What a deploy did.
#[derive(Clone, Debug, Serialize)]
pub struct Deployed {
    /// How many files it sent.
    pub sent_files: usize,
    /// Their size.
    pub sent_bytes: u64,
    /// How many files the host had already.
    pub unchanged_files: usize,
    /// How many files it removed.
    pub removed_files: usize,
    /// By name.
    pub scenes: Vec<DeployedScene>,
    /// What the user should know.
    pub warnings: Vec<String>,
}

/// A scene on the host.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct DeployedScene {
    /// Its folder in the site.
    pub name: String,
    /// The version that its link plays.
    pub version: Option<u32>,
    /// Its public address, if the site's is known.
    pub link: Option<String>,
}

/// Sends what is new in `site`. `progress` is told the share that is done, and may unwind to cancel the rest.
pub fn deploy(site: &Path, deploy: &Deploy, progress: &dyn Fn(f32)) -> Result<Deployed> {
    let site_url = deploy.site_url.as_deref().map(site_url).transpose()?;
    // The site is listed again once the host has answered, so that no publish waits for a host that never does.
    Listing::of(site)?.check_whole()?;
    let work = || {
        let host: Box<dyn Host> = match &deploy.target {
            Target::S3(place) => Box::new(s3::Storage::open(place, site_url.as_deref())?),
            Target::Git(branch) => {
                Box::new(git::Repository::open(branch, deploy.may_prompt, progress)?)
            }
        };
        send(Listing::of(site)?, &*host, site_url, deploy.prunes, progress)
    };
    work().with_context(|| deploy.target.to_string())
}

fn send(
    listing: Listing,
    host: &dyn Host,
    site_url: Option<String>,
    prunes: bool,
    progress: &dyn Fn(f32),
) -> Result<Deployed> {
    let site_url = site_url.or_else(|| host.public_address());
    let Plan { uploads, removals, unchanged_files, mut warnings } =
        Plan::of(&listing, host, site_url.as_deref(), prunes)?;
    // The plan holds all that is to be sent, so publishes need not wait for the line.
    let scenes = listing.into_scenes();
    host.apply(&uploads, &removals, progress)?;

    let address = site_url.or_else(|| host.own_address());
    let scene = |ListedScene { name, link, version }| DeployedScene {
        name,
        version,
        link: address.as_ref().map(|address| [&**address, &link, host.page_name()].concat()),
    };
    let scenes: Vec<_> = scenes.into_iter().map(scene).collect();
    warnings.extend(match scenes.first().and_then(|scene| scene.link.as_ref()) {
        None => Some(format!("where this branch is served is not known: {GIVE_ADDRESS}, to get the links")),
        Some(link) if host.serves_at_once() => visit(link).err().map(|cause| {
            format!("visitors cannot open {link} ({cause}): make the bucket public, or {GIVE_ADDRESS} that leads to it")
        }),
        Some(_) => None,
    });
    let sent = || uploads.iter().filter(|upload| upload.path != ledger::FILE);
    Ok(Deployed {
        sent_files: sent().count(),
        sent_bytes: sent().map(|upload| upload.body.bytes.len() as u64).sum(),
        unchanged_files,
        removed_files: removals.len(),
        scenes,
        warnings,
    })
}

/// Asks for a page as a visitor would, with no keys.
fn visit(link: &str) -> Result<(), ureq::Error> {
    ureq::head(link).config().timeout_global(Some(VISIT_PATIENCE)).build().call().map(drop)
}
