//! nginx over a test directory's `site`, on a free port of loopback.

use std::fs;
use std::net::{TcpListener, TcpStream};
use std::process::Command;
use std::time::Duration;

use super::{Served, TestDir};

/// The site is at `/worlds/` with the manual's settings, and at `/a/bare/host/` with none.
pub(crate) fn serve(dir: &TestDir) -> Served {
    let manual = include_str!("../../../../docs/hosting.md");
    let settings = manual.split("```nginx").nth(1).unwrap().split("```").next().unwrap();
    let address = TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap();
    let (root, site) = (dir.path("").display().to_string(), dir.path("site").display().to_string());
    let folders = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"]
        .map(|kind| format!("{kind}_temp_path {root};"));
    let config = format!(
        "load_module /usr/lib/nginx/modules/ngx_http_brotli_static_module.so;
        daemon off; master_process off; pid {root}/nginx.pid; worker_rlimit_nofile 4096;
        events {{ worker_connections 2048; }}
        http {{
            types {{ text/html html; text/javascript js; }}
            default_type application/octet-stream;
            access_log off; sendfile on; tcp_nopush on; {}
            server {{
                listen {address} backlog=1024;
                {}
                location /a/bare/host/ {{ alias {site}/; etag off; }}
            }}
        }}",
        folders.concat(),
        settings.replace("/srv/site", &site),
    );
    fs::write(dir.path("nginx.conf"), config).unwrap();
    let mut command = Command::new("/usr/sbin/nginx");
    let mut child = command
        .args(["-e", "stderr", "-c"])
        .arg(dir.path("nginx.conf"))
        .spawn()
        .expect("nginx starts");
    while TcpStream::connect(address).is_err() {
        assert!(child.try_wait().unwrap().is_none(), "nginx has stopped");
        std::thread::sleep(Duration::from_millis(20));
    }
    Served { child, url: format!("http://{address}/") }
}
