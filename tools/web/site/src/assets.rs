//! What the page loads on demand. Each is stored compressed, so that no server need be told to do so.

use std::collections::BTreeMap;
use std::io::Write;
use std::path::Path;

use anyhow::Result;
use base64::prelude::*;
use flate2::Compression;
use flate2::write::GzEncoder;
use sha2::{Digest, Sha256};

#[derive(Default)]
pub(crate) struct Assets(BTreeMap<String, Vec<u8>>);

pub(crate) fn gzip(bytes: &[u8]) -> Result<Vec<u8>> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::best());
    encoder.write_all(bytes)?;
    Ok(encoder.finish()?)
}

/// Some per cent smaller, and much slower: for the module that every visitor waits for.
pub(crate) fn gzip_hard(bytes: &[u8]) -> Result<Vec<u8>> {
    let options = zopfli::Options {
        iteration_count: 3.try_into()?,
        maximum_block_splits: 40,
        ..Default::default()
    };
    let mut compressed = Vec::new();
    zopfli::compress(options, zopfli::Format::Gzip, bytes, &mut compressed)?;
    Ok(compressed)
}

impl Assets {
    pub(crate) fn add(&mut self, name: &str, bytes: &[u8]) -> Result<()> {
        self.add_compressed(name, gzip(bytes)?);
        Ok(())
    }

    pub(crate) fn add_compressed(&mut self, name: &str, bytes: Vec<u8>) {
        self.0.insert(name.into(), bytes);
    }

    pub(crate) fn write_to(&self, folder: &Path) -> Result<()> {
        let mut assets = self.0.iter();
        assets.try_for_each(|(name, bytes)| crate::write(&folder.join(format!("{name}.gz")), bytes))
    }

    /// Goes in their addresses, so that a new page never meets an old asset from a cache.
    pub(crate) fn version(&self) -> String {
        let hash = (self.0.values()).fold(Sha256::new(), Digest::chain_update);
        BASE64_URL_SAFE_NO_PAD.encode(&hash.finalize()[..6])
    }

    /// Blocks of data, which a browser does not run.
    pub(crate) fn as_html(&self) -> String {
        let block = |(name, bytes)| {
            let text = BASE64_STANDARD.encode(bytes);
            format!("<script type=\"text/plain\" id=\"asset:{name}\">{text}</script>\n")
        };
        self.0.iter().map(block).collect()
    }
}
