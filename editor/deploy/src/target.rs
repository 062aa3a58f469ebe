//! Where a site is sent, as a user writes it.

use std::fmt;
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use url::Url;

/// The branch that GitHub Pages looks for.
pub const DEFAULT_BRANCH: &str = "gh-pages";

/// A host. It prints as it was written, less any credentials. `{:#}` adds the branch.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Target {
    /// `s3://BUCKET/PATH`.
    S3(Place),
    /// A git URL, or a repository's folder.
    Git(Branch),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Place {
    pub(crate) bucket: String,
    /// Empty, or ending in a slash.
    pub(crate) prefix: String,
}

#[derive(Clone, PartialEq, Eq)]
pub struct Branch {
    /// It may hold a password or a token, so only git gets it.
    pub(crate) url: String,
    pub(crate) name: String,
}

impl Target {
    /// `branch` is for a git URL, and is [`DEFAULT_BRANCH`] if there is none.
    pub fn parse(text: &str, branch: Option<&str>) -> Result<Self> {
        let text = text.trim();
        let scheme = text.split_once("://").map(|(scheme, rest)| (scheme.to_lowercase(), rest));
        if let Some((_, rest)) = scheme.as_ref().filter(|(scheme, _)| scheme == "s3") {
            ensure!(branch.is_none(), "a bucket has no branches");
            return Place::parse(rest).map(Self::S3);
        }
        let is_git = match scheme {
            Some((scheme, _)) => ["https", "http", "ssh", "git", "file"].contains(&&*scheme),
            // The other form is scp's: `git@host:path`, or an alias in the place of the host.
            None => {
                Path::new(text).is_dir()
                    || text.split_once(':').is_some_and(|(host, _)| host != "s3")
            }
        };
        let name = branch.unwrap_or(DEFAULT_BRANCH).trim().into();
        let target = Self::Git(Branch { url: text.into(), name });
        ensure!(
            is_git && !text.starts_with('-'),
            "{:?} is no target: write s3://BUCKET/PATH, a git URL, or the folder of a git repository that exists",
            target.to_string()
        );
        Ok(target)
    }
}

impl Place {
    fn parse(text: &str) -> Result<Self> {
        let (bucket, path) = text.split_once('/').unwrap_or((text, ""));
        let is_allowed = |letter: char| letter.is_ascii_alphanumeric() || "-._".contains(letter);
        // The text is not repeated, since a key in it is the likely fault.
        ensure!(
            !bucket.trim_matches('.').is_empty() && bucket.chars().all(is_allowed),
            "a bucket's name has only letters, digits, dots and dashes: write s3://BUCKET/PATH, \
             and give the keys in the environment"
        );
        let folders = || path.split('/').filter(|folder| !folder.is_empty());
        if folders().any(|folder| [".", ".."].contains(&folder)) {
            bail!("s3://{text}: a path in a bucket has no . or ..");
        }
        Ok(Self {
            bucket: bucket.into(),
            prefix: folders().flat_map(|folder| [folder, "/"]).collect(),
        })
    }
}

impl Branch {
    /// The part of the URL that may be secret, with its `@`. Over SSH, a user's name alone is not.
    pub(crate) fn credentials(&self) -> Option<&str> {
        let (scheme, rest) = self.url.split_once("://")?;
        let authority = rest.split('/').next()?;
        // A password may hold a slash that nobody has escaped. Its start then stands where a port would.
        let is_cut = authority
            .rsplit_once(':')
            .is_some_and(|(_, port)| !port.contains('@') && port.parse::<u16>().is_err());
        let credentials = &rest[..=if is_cut { rest } else { authority }.rfind('@')?];
        (scheme != "ssh" || credentials.contains(':')).then_some(credentials)
    }

    pub(crate) fn public_url(&self) -> String {
        self.credentials().map_or(self.url.clone(), |secret| self.url.replacen(secret, "", 1))
    }
}

impl fmt::Debug for Branch {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "the branch {} of {}", self.name, self.public_url())
    }
}

impl fmt::Display for Target {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::S3(Place { bucket, prefix }) => {
                f.write_str(format!("s3://{bucket}/{prefix}").trim_end_matches('/'))
            }
            Self::Git(branch) if f.alternate() => write!(f, "{branch:?}"),
            Self::Git(branch) => f.write_str(&branch.public_url()),
        }
    }
}

/// A site's public address, ending in a slash. It is taken to be HTTPS unless it says otherwise.
pub fn site_url(text: &str) -> Result<String> {
    let scheme = if text.contains("://") { "" } else { "https://" };
    let is_plain = |url: &Url| {
        let has_extras = url.query().or(url.fragment()).is_some() || url.authority().contains('@');
        ["http", "https"].contains(&url.scheme()) && !has_extras
    };
    let url = Url::parse(&[scheme, text.trim()].concat()).ok().filter(is_plain);
    let url = url.context("the site's public address must be like https://example.com/worlds/")?;
    Ok(format!("{}/", url.as_str().trim_end_matches("/index.html").trim_end_matches('/')))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_target_is_read_however_it_is_written_and_prints_with_no_secret() {
        for (text, printed) in [
            (" S3://worlds ", "s3://worlds"),
            ("s3://worlds//a b/c/", "s3://worlds/a b/c"),
            ("git@host.test:me/site.git", "git@host.test:me/site.git"),
            ("ssh://git@host.test/me/site", "ssh://git@host.test/me/site"),
            ("https://TOKEN@host.test/me/a@b", "https://host.test/me/a@b"),
            ("https://me:TOKEN@x@host.test/site", "https://host.test/site"),
            ("https://me:TOKEN/x@host.test/site", "https://host.test/site"),
            (".", "."),
        ] {
            let target = Target::parse(text, None).unwrap();
            assert_eq!(target.to_string(), printed);
            assert!(!format!("{target:?}").contains("TOKEN"));
        }
        for text in [
            "",
            "worlds",
            "s3:/worlds",
            "s3://",
            "s3://id:TOKEN@b",
            "s3://b/../c",
            "ftp://TOKEN@a/b",
            "-a:b",
        ] {
            let refusal = Target::parse(text, None).unwrap_err().to_string();
            assert!(refusal.contains("s3://") && !refusal.contains("TOKEN"), "{refusal}");
        }
    }

    #[test]
    fn a_public_address_gets_its_scheme_and_its_slash() {
        for text in ["a.test/b", "https://a.test/b/", "https://a.test/b/index.html"] {
            assert_eq!(site_url(text).unwrap(), "https://a.test/b/");
        }
        for text in ["", "s3://a", "https://me:secret@a.test", "https://a.test/?b"] {
            assert!(site_url(text).is_err(), "{text}");
        }
    }
}
