//! SeaweedFS on loopback, behind a relay that notes each request and can cut the line.

use std::io::{self, Read, Write};
use std::net::{Shutdown, TcpListener, TcpStream};
use std::process::{Child, Command, Stdio};
use std::sync::{Arc, Mutex};
use std::time::Duration;
use std::{fs, thread};

use rusty_s3::{Bucket, Credentials, S3Action, UrlStyle};

use super::support::TestDir;

pub(crate) const KEY_ID: &str = "FARFIELDTESTID";
pub(crate) const SECRET: &str = "farfield/test+secret";

/// Anybody may read the bucket `worlds`, and nobody `private`.
pub(crate) struct S3Server {
    /// The relay's.
    pub(crate) endpoint: String,
    pub(crate) line: Arc<Mutex<Line>>,
    child: Child,
    ports: [u16; 8],
    _data: TestDir,
}

#[derive(Default)]
pub(crate) struct Line {
    /// The path of each upload that was let through.
    pub(crate) uploads: Vec<String>,
    /// How many more it lets through, before it cuts each connection that brings one.
    pub(crate) uploads_left: Option<usize>,
    /// How many it has cut.
    pub(crate) cuts: usize,
}

impl S3Server {
    pub(crate) fn start() -> Self {
        let data = TestDir::new();
        let identities = serde_json::json!({ "identities": [
            { "name": "owner", "credentials": [{ "accessKey": KEY_ID, "secretKey": SECRET }], "actions": ["Admin"] },
            { "name": "anonymous", "actions": ["Read:worlds"] },
        ]});
        fs::write(data.path("s3.json"), identities.to_string()).unwrap();
        let ports = [(); 8].map(|()| TcpListener::bind("127.0.0.1:0").unwrap());
        let ports = ports.map(|listener| listener.local_addr().unwrap().port());
        let names = ["s3", "filer", "volume", "master"].into_iter();
        let names = names.flat_map(|part| [format!("-{part}.port"), format!("-{part}.port.grpc")]);
        let options = "server -dir=. -ip=127.0.0.1 -s3 -s3.config=s3.json -s3.port.iceberg=0 -master.peers=none \
            -master.telemetry=false -master.volumeSizeLimitMB=16 -volume.max=40 -volume.minFreeSpace=1MiB";
        let mut command = Command::new("weed");
        command
            .args(options.split(' '))
            .args(names.zip(ports).map(|(name, port)| format!("{name}={port}")));
        command.current_dir(data.path("")).stdout(Stdio::null()).stderr(Stdio::null());
        let child = command.spawn().expect("SeaweedFS's weed is on PATH, as ./dev test sees to");

        let (relay, line) =
            (TcpListener::bind("127.0.0.1:0").unwrap(), Arc::<Mutex<Line>>::default());
        let endpoint = format!("http://{}", relay.local_addr().unwrap());
        let server = Self { endpoint, line: line.clone(), child, ports, _data: data };
        thread::spawn(move || {
            for client in relay.incoming().map_while(Result::ok) {
                let line = line.clone();
                thread::spawn(move || pass_on(client, ports[0], &line));
            }
        });
        for name in ["worlds", "private"] {
            let url =
                server.bucket(name).create_bucket(&credentials()).sign(Duration::from_secs(600));
            let is_made = |_| {
                thread::sleep(Duration::from_millis(100));
                ureq::put(url.as_str()).send_empty().is_ok()
            };
            assert!((0..1200).any(is_made), "SeaweedFS did not start");
        }
        server.take_uploads();
        server
    }

    fn bucket(&self, name: &'static str) -> Bucket {
        Bucket::new(self.endpoint.parse().unwrap(), UrlStyle::Path, name, "us-east-1").unwrap()
    }

    /// Stores an object in `worlds`, as somebody else would.
    pub(crate) fn put(&self, key: &str, content: &str) {
        let url = self
            .bucket("worlds")
            .put_object(Some(&credentials()), key)
            .sign(Duration::from_secs(600));
        ureq::put(url.as_str()).send(content).unwrap();
        self.take_uploads();
    }

    pub(crate) fn take_uploads(&self) -> Vec<String> {
        std::mem::take(&mut self.line.lock().unwrap().uploads)
    }

    /// A `farfield` command that has this server and its keys in its environment, and nothing of the user's.
    pub(crate) fn command(&self, dir: &TestDir, line: &str) -> Command {
        let mut command = dir.command(line);
        for (name, _) in std::env::vars().filter(|(name, _)| name.starts_with("AWS_")) {
            command.env_remove(name);
        }
        command.env("HOME", dir.path("home")).env("AWS_ENDPOINT_URL", &self.endpoint);
        command.env("AWS_ACCESS_KEY_ID", KEY_ID).env("AWS_SECRET_ACCESS_KEY", SECRET);
        command
    }
}

impl Drop for S3Server {
    fn drop(&mut self) {
        self.child.kill().and_then(|()| self.child.wait()).unwrap();
        // It leaves its sockets there, each named by a port.
        for file in fs::read_dir("/tmp").unwrap().flatten() {
            let name = file.file_name().to_string_lossy().into_owned();
            let is_own = self.ports.iter().any(|port| name.ends_with(&format!("-{port}.sock")));
            if name.starts_with("seaweedfs-") && is_own {
                _ = fs::remove_file(file.path());
            }
        }
    }
}

fn credentials() -> Credentials {
    Credentials::new(KEY_ID, SECRET)
}

fn pass_on(mut client: TcpStream, port: u16, line: &Mutex<Line>) -> io::Result<()> {
    let mut server = TcpStream::connect(("127.0.0.1", port))?;
    let (mut from, mut to) = (server.try_clone()?, client.try_clone()?);
    thread::spawn(move || io::copy(&mut from, &mut to).and(to.shutdown(Shutdown::Both)));
    let mut piece = vec![0; 1 << 16];
    // A client sends a request only once the last is answered, so each begins a piece.
    while let count @ 1.. = client.read(&mut piece).unwrap_or(0) {
        if let Some(rest) = piece[..count].strip_prefix(b"PUT /") {
            let mut line = line.lock().unwrap();
            if line.uploads_left == Some(0) {
                line.cuts += 1;
                break;
            }
            line.uploads_left = line.uploads_left.map(|left| left - 1);
            line.uploads.extend(String::from_utf8_lossy(rest).split('?').next().map(String::from));
        }
        server.write_all(&piece[..count])?;
    }
    server.shutdown(Shutdown::Both)
}
