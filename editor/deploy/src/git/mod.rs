//! A git branch, as Pages hosts serve it. A deploy is one commit on top of the branch, so it arrives whole or not at all.

mod command;
mod pages;

use std::io::{BufWriter, Seek, Write};
use std::process::Stdio;
use std::time::{SystemTime, UNIX_EPOCH};

use anyhow::{Context, Result, bail};
use farfield_bake::Encoding;
use sha1::{Digest, Sha1};

use crate::host::{Files, Fingerprint, Host, Upload, hex};
use crate::target::{Branch, site_url};
use command::Git;

/// The share of the progress that fetching the branch takes.
const FETCH_SHARE: f32 = 0.2;

pub(crate) struct Repository {
    git: Git,
    branch: Branch,
    /// The branch's full name, here and on the host.
    reference: String,
    /// Whether the host has the branch.
    exists: bool,
}

impl Repository {
    /// Fetches the branch's last commit.
    pub(crate) fn open(branch: &Branch, may_prompt: bool, progress: &dyn Fn(f32)) -> Result<Self> {
        // A token stands in the place of the password, or of the name if that is alone.
        let secret =
            branch.credentials().and_then(|both| both.trim_end_matches('@').splitn(2, ':').last());
        let git =
            Git::init(secret.filter(|secret| !secret.is_empty()).map(String::from), may_prompt)?;
        let reference = format!("refs/heads/{}", branch.name);
        git.run(&["check-ref-format", &reference])
            .ok()
            .with_context(|| format!("{:?} cannot be the name of a branch", branch.name))?;
        let list = ["ls-remote", "--", &branch.url, &reference];
        let heads = git.run_with(&list, Stdio::null(), &|_| progress(0.0));
        let heads = heads.context(
            "no git repository can be read there (a bucket is written s3://BUCKET/PATH)",
        )?;
        let exists =
            String::from_utf8_lossy(&heads).split_whitespace().any(|word| word == reference);
        if exists {
            let options =
                ["fetch", "--progress", "--depth=1", "--no-tags", "--no-write-fetch-head", "--"];
            let what = [&*branch.url, &format!("{reference}:{reference}")];
            git.run_with(&[&options[..], &what].concat(), Stdio::null(), &|share| {
                progress(share * FETCH_SHARE);
            })?;
        }
        Ok(Self { git, branch: branch.clone(), reference, exists })
    }

    /// Through `fast-import`, which takes the bytes as they are, whatever the attributes and filters say.
    fn commit(&self, uploads: &[Upload], removals: &[String]) -> Result<()> {
        const MESSAGE: &str = "Deploy the Farfield site\n";
        let mut stream = BufWriter::new(tempfile::tempfile().context("no temporary file")?);
        writeln!(stream, "commit {}\ncommitter {}", self.reference, self.committer())?;
        write!(stream, "data {}\n{MESSAGE}", MESSAGE.len())?;
        if self.exists {
            writeln!(stream, "from {}^0", self.reference)?;
        }
        for Upload { path, body, .. } in uploads {
            writeln!(stream, "M 100644 inline {}\ndata {}", quoted(path), body.bytes.len())?;
            stream.write_all(&body.bytes)?;
        }
        for path in removals {
            writeln!(stream, "D {}", quoted(path))?;
        }
        let mut file = stream.into_inner()?;
        file.rewind()?;
        self.git.run_with(&["fast-import", "--quiet"], file.into(), &|_| {}).map(drop)
    }

    /// The user, with the time. Somebody who has never told git their name can still deploy.
    fn committer(&self) -> String {
        match self.git.run(&["-c", "user.useConfigOnly=true", "var", "GIT_COMMITTER_IDENT"]) {
            Ok(line) => String::from_utf8_lossy(&line).trim().into(),
            Err(_) => {
                let now = SystemTime::now().duration_since(UNIX_EPOCH).unwrap_or_default();
                format!("Farfield <farfield@localhost> {} +0000", now.as_secs())
            }
        }
    }
}

impl Host for Repository {
    fn list(&self) -> Result<Files> {
        if !self.exists {
            return Ok(Files::new());
        }
        let tree = self.git.run(&["ls-tree", "-r", "-l", "-z", "--full-tree", &self.reference])?;
        let entry = |line: &str| {
            let (about, path) = line.split_once('\t')?;
            let mut fields = about.split_whitespace().skip(2);
            let (digest, bytes) = (fields.next()?.into(), fields.next()?.parse().unwrap_or(0));
            Some((path.into(), Fingerprint { bytes, digest }))
        };
        Ok(String::from_utf8_lossy(&tree).split('\0').filter_map(entry).collect())
    }

    fn read(&self, path: &str) -> Result<Vec<u8>> {
        self.git.run(&["cat-file", "blob", &format!("{}:{path}", self.reference)])
    }

    fn fingerprint(&self, bytes: &[u8]) -> Fingerprint {
        let object =
            Sha1::new().chain_update(format!("blob {}\0", bytes.len())).chain_update(bytes);
        Fingerprint { bytes: bytes.len() as u64, digest: hex(&object.finalize()) }
    }

    fn encoding(&self) -> Option<Encoding> {
        None
    }

    fn apply(&self, uploads: &[Upload], removals: &[String], progress: &dyn Fn(f32)) -> Result<()> {
        if uploads.is_empty() && removals.is_empty() {
            return Ok(());
        }
        // In a tree, a folder silently takes the place of a file of its name, and a file that of a folder.
        let listed = self.list()?;
        for Upload { path, .. } in uploads {
            let folders = path.match_indices('/').map(|(end, _)| &path[..end]);
            let inside =
                listed.range(format!("{path}/")..format!("{path}0")).map(|(other, _)| &**other);
            if let Some(other) =
                folders.filter(|folder| listed.contains_key(*folder)).chain(inside).next()
            {
                bail!("{other} is there already, and stands in the way of {path}");
            }
        }
        self.commit(uploads, removals)?;
        progress(FETCH_SHARE);
        // It is not forced, so a commit that somebody has pushed meanwhile is never lost.
        let push = ["push", "--progress", "--", &self.branch.url, &self.reference];
        let told = |share| progress(FETCH_SHARE + share * (1.0 - FETCH_SHARE));
        self.git.run_with(&push, Stdio::null(), &told).map(drop)
    }

    fn public_address(&self) -> Option<String> {
        // GitHub keeps a site's own domain in this file.
        let domain = self.read("CNAME").ok().and_then(|text| String::from_utf8(text).ok());
        let own = domain.and_then(|text| site_url(text.lines().next()?).ok());
        own.or_else(|| pages::address(&self.branch.public_url()))
    }

    fn page_name(&self) -> &'static str {
        ""
    }

    fn own_address(&self) -> Option<String> {
        None
    }

    fn serves_at_once(&self) -> bool {
        false
    }
}

fn quoted(path: &str) -> String {
    format!("\"{}\"", path.replace('\\', "\\\\").replace('"', "\\\"").replace('\n', "\\n"))
}
