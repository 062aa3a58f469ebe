//! The list, kept on the host, of the files that deploys have put there. Only those are ever removed.

use anyhow::Result;
use farfield_bake::Body;

use crate::host::{Files, Host, Upload};

pub(crate) const FILE: &str = ".farfield-deploy.json";

/// A ledger that is missing or damaged is empty, which leaves every file alone.
pub(crate) fn read(host: &dyn Host, listed: &Files) -> Result<Files> {
    if !listed.contains_key(FILE) {
        return Ok(Files::new());
    }
    Ok(serde_json::from_slice(&host.read(FILE)?).unwrap_or_default())
}

pub(crate) fn upload(ledger: &Files) -> Result<Upload> {
    let body = Body { bytes: serde_json::to_vec_pretty(ledger)?, encoding: None };
    Ok(Upload { path: FILE.into(), kind: None, body })
}
