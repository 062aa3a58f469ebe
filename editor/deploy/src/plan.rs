//! Compares a site with what its host has.

use std::collections::BTreeSet;

use anyhow::{Result, bail};
use farfield_bake::{FileKind, Listing, SiteFile, is_our_page};

use crate::host::{Files, Host, Upload};
use crate::ledger;

pub(crate) struct Plan {
    /// In the order to send them in.
    pub(crate) uploads: Vec<Upload>,
    pub(crate) removals: Vec<String>,
    pub(crate) unchanged_files: usize,
    pub(crate) warnings: Vec<String>,
}

impl Plan {
    /// Fails if a scene would replace a file that Farfield did not write.
    pub(crate) fn of(
        listing: &Listing,
        host: &dyn Host,
        site_url: Option<&str>,
        prunes: bool,
    ) -> Result<Self> {
        let listed = host.list()?;
        let earlier = ledger::read(host, &listed)?;
        // What has gone, or has been replaced by somebody else, is no longer a deploy's to remove.
        let mut ledger = earlier.clone();
        ledger.retain(|path, sent| listed.get(path) == Some(sent));

        let (mut uploads, mut unchanged_files, mut warnings) = (Vec::new(), 0, Vec::new());
        let mut taken_over = BTreeSet::new();
        for file @ SiteFile { kind, path } in &listing.files {
            let body = listing.read(file, host.encoding(), site_url)?;
            let own = host.fingerprint(&body.bytes);
            match listed.get(path) {
                // Encrypted storage lists no digest that can be foreseen, and these are named by theirs.
                Some(there)
                    if *there == own || *kind == FileKind::Hashed && there.bytes == own.bytes =>
                {
                    unchanged_files += 1;
                    continue;
                }
                Some(_) if !ledger.contains_key(path) && !is_farfields(file, host, &listed)? => {
                    if !matches!(kind, FileKind::Gallery | FileKind::Shared) {
                        bail!(
                            "{path} is there already, and Farfield did not write it: deploy \
                             elsewhere, or publish the scene under another name"
                        );
                    }
                    if *kind == FileKind::Gallery {
                        warnings.push(format!(
                            "{path} is somebody else's page, so the gallery was left out"
                        ));
                    }
                    continue;
                }
                // A version never changes within one site. Encrypted storage only makes it seem to.
                Some(_) if *kind == FileKind::Version && host.read(path)? != body.bytes => {
                    taken_over.insert(scene_of(path));
                }
                _ => {}
            }
            ledger.insert(path.clone(), own);
            uploads.push(Upload { path: path.clone(), kind: Some(*kind), body });
        }
        if ledger != earlier {
            uploads.insert(0, ledger::upload(&ledger)?);
        }

        warnings.extend(taken_over.into_iter().map(|name| {
            format!("{name}/ came from another site, or from an earlier copy of this one, and its versions are replaced")
        }));

        let wanted: BTreeSet<_> = listing.files.iter().map(|file| &file.path).collect();
        let mut removals: Vec<_> =
            ledger.into_keys().filter(|path| !wanted.contains(path)).collect();
        let lost_scenes = removals.iter().filter_map(|path| path.strip_suffix("/current.txt"));
        warnings.extend(lost_scenes.map(|name| match prunes {
            true => format!("{name}/ is not in this site, and is removed from the host"),
            false => {
                format!("{name}/ is not in this site, and stays public until a deploy prunes it")
            }
        }));
        if !prunes {
            removals.clear();
        }
        // Pointers go before what they lead to.
        removals.sort_by_key(|path| !path.ends_with(".txt"));
        Ok(Self { uploads, removals, unchanged_files, warnings })
    }
}

fn scene_of(path: &str) -> &str {
    path.split('/').next().unwrap_or(path)
}

/// Whether the host's file at that path came from some Farfield site, perhaps by hand. A page says so itself, and
/// speaks for the files in its folder.
fn is_farfields(
    SiteFile { kind, path }: &SiteFile,
    host: &dyn Host,
    listed: &Files,
) -> Result<bool> {
    let page = match (kind, path.split_once('/')) {
        (FileKind::Hashed, _) => return Ok(true),
        // Only `.nojekyll` has a name that others use, and theirs does its job.
        (FileKind::Shared, _) => return Ok(!path.starts_with('.')),
        (_, Some((scene, _))) => format!("{scene}/index.html"),
        (_, None) => path.clone(),
    };
    Ok(listed.contains_key(&page) && is_our_page(&String::from_utf8_lossy(&host.read(&page)?)))
}
