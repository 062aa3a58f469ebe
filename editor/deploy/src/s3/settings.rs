//! The keys, the region and the endpoint, from where the AWS tools keep them: the environment, and then a profile.

use std::path::PathBuf;
use std::{fs, io};

use anyhow::{Context, Result, anyhow, bail};
use ini::{Ini, ParseOption, Properties};
use rusty_s3::Credentials;

pub(super) struct Settings {
    pub(super) credentials: Credentials,
    pub(super) region: String,
    /// `None` for Amazon's own.
    pub(super) endpoint: Option<String>,
}

impl Settings {
    /// `variable` looks a name up in the environment.
    pub(super) fn read(variable: impl Fn(&str) -> Option<String>) -> Result<Self> {
        let variable = |name: &str| {
            variable(name).map(|value| value.trim().to_owned()).filter(|value| !value.is_empty())
        };
        let profile = variable("AWS_PROFILE").unwrap_or("default".into());
        let file = |named_by, name| {
            let usual = || Some(dirs::home_dir()?.join(".aws").join(name));
            variable(named_by).map(PathBuf::from).or_else(usual).map_or(Ok(Ini::new()), read_ini)
        };
        let files = [
            file("AWS_SHARED_CREDENTIALS_FILE", "credentials")?,
            file("AWS_CONFIG_FILE", "config")?,
        ];
        let names = [profile.clone(), format!("profile {profile}")];
        let sections = || {
            files.iter().flat_map(|file| names.iter().filter_map(|name| file.section(Some(name))))
        };
        let in_profile = |key: &str| {
            let mut settings = sections().flat_map(Properties::iter);
            let (_, value) = settings.find(|(name, _)| name.eq_ignore_ascii_case(key))?;
            // No value has a space, so what follows one is a comment.
            value.split_whitespace().next().map(String::from)
        };

        let keys = ["AWS_ACCESS_KEY_ID", "AWS_SECRET_ACCESS_KEY", "AWS_SESSION_TOKEN"];
        // The three belong together, so they come from one place.
        let found = match keys.map(variable) {
            [None, None, _] => keys.map(in_profile),
            in_environment => in_environment,
        };
        let credentials = match found {
            [Some(id), Some(secret), Some(token)] => Credentials::new_with_token(id, secret, token),
            [Some(id), Some(secret), None] => Credentials::new(id, secret),
            _ => bail!(
                "there are no keys for it: set AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY, or put \
                 them in the profile {profile:?} of ~/.aws/credentials"
            ),
        };
        let first_of = |names: [&str; 2], key| {
            names.into_iter().find_map(variable).or_else(|| in_profile(key))
        };
        Ok(Self {
            credentials,
            region: first_of(["AWS_REGION", "AWS_DEFAULT_REGION"], "region")
                .unwrap_or("us-east-1".into()),
            endpoint: first_of(["AWS_ENDPOINT_URL_S3", "AWS_ENDPOINT_URL"], "endpoint_url"),
        })
    }
}

/// A file that is not there is empty.
fn read_ini(file: PathBuf) -> Result<Ini> {
    let bytes = match fs::read(&file) {
        Err(cause) if cause.kind() == io::ErrorKind::NotFound => return Ok(Ini::new()),
        bytes => bytes.with_context(|| file.display().to_string())?,
    };
    // Windows PowerShell writes UTF-16, and says so with a byte order mark.
    let (text, ..) = encoding_rs::UTF_8.decode(&bytes);
    let options = ParseOption { enabled_escape: false, ..ParseOption::default() };
    // The parser's own message could quote a key.
    Ini::load_from_str_opt(&text, options).map_err(|fault| {
        anyhow!("{}:{}: expected [profile] or name = value", file.display(), fault.line)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(variables: &[(&str, &str)], credentials: &[u8], config: &str) -> Result<Settings> {
        let folder = tempfile::tempdir().unwrap();
        let files =
            [("AWS_SHARED_CREDENTIALS_FILE", credentials), ("AWS_CONFIG_FILE", config.as_bytes())];
        files
            .iter()
            .for_each(|(name, content)| fs::write(folder.path().join(name), content).unwrap());
        Settings::read(|name| match variables.iter().find(|(known, _)| *known == name) {
            Some((_, value)) => Some((*value).into()),
            None => name.ends_with("_FILE").then(|| folder.path().join(name).display().to_string()),
        })
    }

    const KEYS: &str = "# Mine\r\n[default]\r\nAWS_ACCESS_KEY_ID=a ; old\r\naws_secret_access_key = b/+=\r\n\
        aws_session_token = t\r\n\r\n[work]\r\naws_access_key_id = c\r\naws_secret_access_key = d";
    const CONFIG: &str = "[default]\nregion = eu-west-1\n[profile work]\ns3 =\n  use_dualstack = true\nendpoint_url = http://127.0.0.1:9\n";

    #[test]
    fn a_profile_is_read_however_its_file_was_saved() {
        let marked = format!("\u{feff}{KEYS}");
        let wide: Vec<u8> = marked.encode_utf16().flat_map(u16::to_le_bytes).collect();
        for file in [KEYS.as_bytes(), marked.as_bytes(), &wide] {
            let usual = read(&[], file, CONFIG).unwrap();
            assert_eq!(usual.credentials, Credentials::new_with_token("a", "b/+=", "t"));
            assert_eq!((&*usual.region, usual.endpoint), ("eu-west-1", None));
            let work = read(&[("AWS_PROFILE", "work")], file, CONFIG).unwrap();
            assert_eq!(work.credentials, Credentials::new("c", "d"));
            assert_eq!(
                (&*work.region, &*work.endpoint.unwrap()),
                ("us-east-1", "http://127.0.0.1:9")
            );
        }
    }

    #[test]
    fn the_environment_comes_first_and_its_keys_are_not_mixed_with_a_profiles() {
        let variables = [
            ("AWS_ACCESS_KEY_ID", "x"),
            ("AWS_SECRET_ACCESS_KEY", "y\n"),
            ("AWS_DEFAULT_REGION", "auto"),
        ];
        let settings = read(&variables, KEYS.as_bytes(), CONFIG).unwrap();
        assert_eq!((settings.credentials, &*settings.region), (Credentials::new("x", "y"), "auto"));
        let refusal = read(&variables[..1], KEYS.as_bytes(), CONFIG).err().unwrap().to_string();
        assert!(refusal.contains("AWS_SECRET_ACCESS_KEY"), "{refusal}");
    }

    #[test]
    fn a_damaged_file_is_named_and_not_quoted() {
        let refusal = read(&[], b"[default\nSECRET", "").err().unwrap().to_string();
        assert!(refusal.contains("CREDENTIALS_FILE:") && !refusal.contains("SECRET"), "{refusal}");
    }
}
