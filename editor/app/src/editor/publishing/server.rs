//! The server runs apart from the editor: whatever a visitor sends it, no work is lost.

use std::io::{BufRead, BufReader};
use std::net::{IpAddr, Ipv4Addr};
use std::process::{Child, Command, Stdio};

use anyhow::{Context, Result, bail};

use crate::Environment;

/// Tried first, so that links stay the same from one day to the next.
pub(super) const USUAL_PORT: u16 = 4780;

/// Dropping it ends the process.
pub(super) struct ServerProcess {
    child: Child,
    pub(super) port: u16,
    /// Whether other computers can reach it.
    pub(super) is_shared: bool,
}

impl ServerProcess {
    pub(super) fn is_running(&mut self) -> bool {
        matches!(self.child.try_wait(), Ok(None))
    }

    /// On that port if it is free, and else on any.
    pub(super) fn start(environment: &Environment, port: u16, is_shared: bool) -> Result<Self> {
        let host = if is_shared { Ipv4Addr::UNSPECIFIED } else { Ipv4Addr::LOCALHOST };
        for port in [port, 0] {
            let mut command = Command::new(&environment.program);
            command.arg("serve").arg(&environment.site).arg("--until-input-ends");
            command.args([format!("--host={host}"), format!("--port={port}")]);
            let complaints = if port == 0 { Stdio::inherit() } else { Stdio::null() };
            command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(complaints);
            let mut server = Self {
                child: command.spawn().context("the server did not start")?,
                port,
                is_shared,
            };
            let mut url = String::new();
            BufReader::new(server.child.stdout.take().context("the server has no output")?)
                .read_line(&mut url)?;
            if let Some(Ok(port)) =
                url.trim_end().trim_end_matches('/').rsplit(':').next().map(str::parse)
            {
                server.port = port;
                return Ok(server);
            }
        }
        bail!(
            "the server stopped at once; `farfield serve {}` will say why",
            environment.site.display()
        )
    }
}

impl Drop for ServerProcess {
    fn drop(&mut self) {
        // These fail only if it has ended already.
        _ = self.child.kill();
        _ = self.child.wait();
    }
}

/// What a link calls this computer.
pub(super) fn host(is_shared: bool) -> Result<IpAddr> {
    if is_shared { lan_address() } else { Ok(Ipv4Addr::LOCALHOST.into()) }
}

/// Home and office networks are mostly in 192.168, and bridges and tunnels mostly not.
fn lan_address() -> Result<IpAddr> {
    let interfaces =
        if_addrs::get_if_addrs().context("this computer's networks cannot be listed")?;
    let usable = interfaces.iter().filter_map(|interface| match interface.ip() {
        IpAddr::V4(address) if !address.is_loopback() => Some(address),
        IpAddr::V4(_) | IpAddr::V6(_) => None,
    });
    let best = usable.min_by_key(|address| {
        (address.is_link_local(), !address.is_private(), address.octets()[0] != 192)
    });
    Ok(best.context("this computer is on no network")?.into())
}
