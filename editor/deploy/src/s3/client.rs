//! Signed requests to one bucket, which are tried again while the line or the server is at fault.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::thread;
use std::time::Duration;

use anyhow::{Context, Result, anyhow};
use rusty_s3::actions::ListObjectsV2;
use rusty_s3::{Bucket, Credentials, S3Action, UrlStyle};
use ureq::http::{Method, Request};
use url::Url;

use super::settings::Settings;

/// With pauses that double, a host that is down is tried for about half a minute.
const TRIES: u32 = 8;
/// One that has never answered is more likely mistyped than down.
const TRIES_AT_FIRST: u32 = 4;
const FIRST_PAUSE: Duration = Duration::from_millis(250);

/// For connecting, and for an answer to begin.
const PATIENCE: Duration = Duration::from_secs(20);

/// An upload that is slower than this has hung. Several share the line.
const LEAST_BYTES_PER_S: u64 = 4000;

const SIGNATURE_LIFETIME: Duration = Duration::from_secs(3600);

/// The most that is read of a listing's page, a ledger or a scene's page.
const MAX_REPLY_BYTES: u64 = 64 << 20;

pub(super) struct Client {
    pub(super) bucket: Bucket,
    credentials: Credentials,
    agent: ureq::Agent,
    has_answered: AtomicBool,
}

pub(super) type Header = (&'static str, String);

/// Why a request has failed.
struct Failure {
    cause: String,
    may_pass: bool,
}

impl Client {
    pub(super) fn new(
        name: &str,
        Settings { credentials, region, endpoint }: Settings,
    ) -> Result<Self> {
        // Amazon's certificate covers only one label before its own name.
        let is_virtual = endpoint.is_none() && !name.contains('.');
        let style = if is_virtual { UrlStyle::VirtualHost } else { UrlStyle::Path };
        let endpoint = endpoint.unwrap_or_else(|| format!("https://s3.{region}.amazonaws.com"));
        let bucket = Url::parse(&endpoint)
            .ok()
            .and_then(|url| Bucket::new(url, style, name.to_owned(), region).ok());
        let config = ureq::Agent::config_builder()
            .http_status_as_error(false)
            // A signature holds for one address, and is nobody else's to see.
            .max_redirects(0)
            .timeout_connect(Some(PATIENCE))
            .timeout_recv_response(Some(PATIENCE))
            .timeout_recv_body(Some(PATIENCE * 3));
        Ok(Self {
            bucket: bucket
                .context("the endpoint must be an address such as https://storage.example.com")?,
            credentials,
            agent: config.build().into(),
            has_answered: AtomicBool::new(false),
        })
    }

    /// Calls `take` with the key, the size and the ETag of each object whose key begins so.
    pub(super) fn list(&self, prefix: &str, mut take: impl FnMut(&str, u64, &str)) -> Result<()> {
        let mut action = self.bucket.list_objects_v2(Some(&self.credentials));
        action.with_prefix(prefix);
        loop {
            let reply = self.call(Method::GET, || action.sign(SIGNATURE_LIFETIME), &[], &[])?;
            let page = ListObjectsV2::parse_response(&String::from_utf8_lossy(&reply)).ok();
            let page = page.context("the endpoint does not answer as S3 storage does")?;
            for object in page.contents {
                let tag = object.etag.unwrap_or_default();
                take(&object.key, object.size.unwrap_or_default(), tag.trim_matches('"'));
            }
            let Some(token) = page.next_continuation_token else { return Ok(()) };
            action.with_continuation_token(token);
        }
    }

    pub(super) fn get(&self, key: &str) -> Result<Vec<u8>> {
        let action = self.bucket.get_object(Some(&self.credentials), key);
        self.call(Method::GET, || action.sign(SIGNATURE_LIFETIME), &[], &[])
            .with_context(|| key.to_owned())
    }

    /// The names of the headers are in lower case.
    pub(super) fn put(&self, key: &str, headers: &[Header], body: &[u8]) -> Result<()> {
        let mut action = self.bucket.put_object(Some(&self.credentials), key);
        headers.iter().for_each(|(name, value)| action.headers_mut().insert(*name, value));
        let sent = self.call(Method::PUT, || action.sign(SIGNATURE_LIFETIME), headers, body);
        sent.map(drop).with_context(|| key.to_owned())
    }

    pub(super) fn delete(&self, key: &str) -> Result<()> {
        let action = self.bucket.delete_object(Some(&self.credentials), key);
        let sent = self.call(Method::DELETE, || action.sign(SIGNATURE_LIFETIME), &[], &[]);
        sent.map(drop).with_context(|| key.to_owned())
    }

    fn call(
        &self,
        method: Method,
        sign: impl Fn() -> Url,
        headers: &[Header],
        body: &[u8],
    ) -> Result<Vec<u8>> {
        let mut tries = 0;
        loop {
            tries += 1;
            let outcome = self.call_once(method.clone(), &sign(), headers, body);
            let most = if self.has_answered.load(Relaxed) { TRIES } else { TRIES_AT_FIRST };
            match outcome {
                Ok(reply) => return Ok(reply),
                Err(Failure { may_pass: true, .. }) if tries < most => {
                    thread::sleep(FIRST_PAUSE * (1 << (tries - 1)));
                }
                Err(Failure { cause, .. }) => return Err(anyhow!(self.without_keys(cause))),
            }
        }
    }

    fn call_once(
        &self,
        method: Method,
        url: &Url,
        headers: &[Header],
        body: &[u8],
    ) -> Result<Vec<u8>, Failure> {
        let host = url.authority();
        let unreachable = |cause: ureq::Error| {
            use ureq::Error::*;
            let may_pass =
                matches!(cause, Io(_) | Timeout(_) | HostNotFound | ConnectionFailed | Protocol(_));
            let cause = cause.to_string().replace(url.query().unwrap_or("?"), "");
            Failure { cause: format!("{host} cannot be reached: {cause}"), may_pass }
        };
        let request = Request::builder().method(method).uri(url.as_str());
        let request =
            headers.iter().fold(request, |request, (name, value)| request.header(*name, value));
        let request = request.body(body).map_err(|cause| unreachable(cause.into()))?;
        let sending = PATIENCE + Duration::from_secs(body.len() as u64 / LEAST_BYTES_PER_S);
        let request =
            self.agent.configure_request(request).timeout_send_body(Some(sending)).build();
        let mut response = self.agent.run(request).map_err(unreachable)?;
        self.has_answered.store(true, Relaxed);
        let reply = response.body_mut().with_config().limit(MAX_REPLY_BYTES).read_to_vec();
        let (status, reply) = (response.status(), reply.map_err(unreachable)?);
        if status.is_success() {
            return Ok(reply);
        }

        // The rest of an error repeats the request, with its keys.
        let reply = String::from_utf8_lossy(&reply);
        let field = |name| reply.split_once(&format!("<{name}>"))?.1.split('<').next();
        let (code, message) =
            (field("Code").unwrap_or_default(), field("Message").unwrap_or_default());
        let region =
            response.headers().get("x-amz-bucket-region").and_then(|value| value.to_str().ok());
        let advice = match (code, region.or(field("Region"))) {
            (_, Some(region)) if region != self.bucket.region() => {
                format!(". Set AWS_REGION to {region}")
            }
            ("NoSuchBucket", _) => ". Create the bucket first".into(),
            _ if status == 403 => {
                ". Check the keys, and that they may list, read and write there".into()
            }
            _ => String::new(),
        };
        let said = format!("{host} answered {} {code}: {message}", status.as_u16());
        Err(Failure {
            cause: said.trim_end_matches([' ', ':', '.']).to_owned() + &advice,
            may_pass: status.is_server_error()
                || status == 429
                || ["RequestTimeout", "BadDigest"].contains(&code),
        })
    }

    /// A server may quote what it was sent.
    fn without_keys(&self, text: String) -> String {
        let keys = [
            Some(self.credentials.secret()),
            self.credentials.token(),
            Some(self.credentials.key()),
        ];
        keys.into_iter().flatten().fold(text, |text, key| text.replace(key, "…"))
    }
}
