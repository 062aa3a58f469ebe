//! A static host on loopback, which can be made to behave as real ones do, and to fail as they do.

use std::fs;
use std::io::{self, BufRead, BufReader, Write};
use std::net::{TcpListener, TcpStream};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};
use std::thread;

/// What the host does with a request.
#[derive(Clone)]
pub(crate) enum Answer {
    /// Sends the file at that path of the site, or the page of that folder.
    File(String),
    Status(u16),
    Redirect(String),
    /// Sends a page that is not the file, as a captive portal or a host's fallback does.
    WrongPage,
    /// Says nothing.
    Hang,
    /// Sends the head and the first bytes of the file, and then nothing.
    HangInBody,
}

type Rule = Arc<dyn Fn(&str) -> Answer + Send + Sync>;

pub(crate) struct MockHost {
    pub(crate) url: String,
    rule: Arc<Mutex<Rule>>,
    requests: Arc<Mutex<Vec<String>>>,
}

impl MockHost {
    /// It lets any origin read, and sends the headers that let a browser keep what is named by its hash.
    pub(crate) fn new(site: PathBuf) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let url = format!("http://{}/", listener.local_addr().unwrap());
        let sound: Rule = Arc::new(|path| Answer::File(path.into()));
        let host = Self { url, rule: Arc::new(Mutex::new(sound)), requests: Arc::default() };
        let (rule, requests) = (host.rule.clone(), host.requests.clone());
        thread::spawn(move || {
            for socket in listener.incoming().map_while(Result::ok) {
                let (site, rule, requests) = (site.clone(), rule.clone(), requests.clone());
                thread::spawn(move || {
                    let mut head = BufReader::new(&socket).lines().map_while(Result::ok);
                    let first = head.next()?;
                    head.find(String::is_empty)?;
                    let path = first.split([' ', '?']).nth(1)?.strip_prefix('/')?;
                    let answer = rule.lock().unwrap().clone()(path);
                    requests.lock().unwrap().push(path.into());
                    reply(&socket, &site, path, answer).ok()
                });
            }
        });
        host
    }

    /// From now on, `rule` is given each path, without its first slash and its query.
    pub(crate) fn behave(&self, rule: impl Fn(&str) -> Answer + Send + Sync + 'static) {
        *self.rule.lock().unwrap() = Arc::new(rule);
    }

    /// From now on, the paths that `is_hit` picks get that answer, and the others their files.
    pub(crate) fn fail(
        &self,
        answer: Answer,
        is_hit: impl Fn(&str) -> bool + Send + Sync + 'static,
    ) {
        self.behave(
            move |path| if is_hit(path) { answer.clone() } else { Answer::File(path.into()) },
        );
    }

    pub(crate) fn recover(&self) {
        self.behave(|path| Answer::File(path.into()));
    }

    /// How many requests so far have had that in their path.
    pub(crate) fn count(&self, part: &str) -> usize {
        self.requests.lock().unwrap().iter().filter(|path| path.contains(part)).count()
    }
}

fn reply(mut socket: &TcpStream, site: &Path, path: &str, answer: Answer) -> io::Result<()> {
    let head = |status: u16, length: usize, more: &str| {
        let always = "Connection: close\r\nAccess-Control-Allow-Origin: *";
        format!("HTTP/1.1 {status} Mock\r\n{always}\r\nContent-Length: {length}\r\n{more}\r\n")
            .into_bytes()
    };
    let file = |path: &str| {
        let file = if site.join(path).is_dir() {
            site.join(path).join("index.html")
        } else {
            site.join(path)
        };
        let (kind, caching) =
            (farfield_server::media_type(&file), farfield_server::cache_control(&file));
        match fs::read(&file) {
            Ok(body) => [
                head(
                    200,
                    body.len(),
                    &format!("Content-Type: {kind}\r\nCache-Control: {caching}\r\n"),
                ),
                body,
            ]
            .concat(),
            Err(_) => head(404, 0, ""),
        }
    };
    let bytes = match &answer {
        Answer::File(path) => file(path),
        Answer::Status(status) => head(*status, 0, ""),
        Answer::Redirect(location) => head(302, 0, &format!("Location: {location}\r\n")),
        // A cache that took this for the file would keep it for a year.
        Answer::WrongPage => {
            [head(200, 6, "Cache-Control: max-age=31536000\r\n"), b"<html>".into()].concat()
        }
        Answer::Hang => Vec::new(),
        Answer::HangInBody => file(path).split_last().unwrap().1.into(),
    };
    socket.write_all(&bytes)?;
    if matches!(answer, Answer::Hang | Answer::HangInBody) {
        // Until the browser gives up.
        io::copy(&mut socket, &mut io::sink())?;
    }
    Ok(())
}
