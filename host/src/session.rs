//! The inside of a session. nice-plug saves JSON, after its length in eight little-endian bytes.

use anyhow::{Context, Result};
use serde_json::Value;

use crate::Plugin;

/// `body` need not be JSON.
pub fn pack(body: impl AsRef<[u8]>) -> Vec<u8> {
    let body = body.as_ref();
    [&(body.len() as u64).to_le_bytes(), body].concat()
}

pub fn unpack(state: &[u8]) -> Result<Value> {
    let body = state.get(size_of::<u64>()..).context("the session is cut short")?;
    Ok(serde_json::from_slice(body)?)
}

impl Plugin {
    /// Reloads the session with these fields in place of its own. The fields hold all that is not
    /// a parameter, so this is a host's only way to give a tuning.
    pub fn load_fields(&mut self, fields: &[(&str, &str)]) -> Result<()> {
        let mut state = unpack(&self.save_state()?)?;
        state["fields"] = fields.iter().copied().collect();
        self.load_state(&pack(state.to_string()))
    }
}
