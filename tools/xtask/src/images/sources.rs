//! A hash of all that the images are made from, so that stale images show without rebuilding them.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result};
use sha2::{Digest, Sha256};

/// The file in `images/` that holds the hash of the last full build.
pub(super) const RECORD: &str = "sources.sha256";

/// The folders whose sources decide the images' bytes, with the programs that those are trained on.
const FOLDERS: [&str; 5] = [
    "bc-core/src",
    "images/guest",
    "runtime/src",
    "tools/backend/src",
    "tools/xtask/src/images",
];

/// The hash of the checkout at `root`, as a line of text.
pub(super) fn hash(root: &Path) -> Result<String> {
    let mut hasher = Sha256::new();
    for folder in FOLDERS.into_iter().chain(super::training::FOLDERS) {
        hash_folder(root, folder, &mut hasher).with_context(|| format!("cannot read {folder}"))?;
    }
    Ok(format!("{:x}\n", hasher.finalize()))
}

fn hash_folder(root: &Path, folder: &str, hasher: &mut Sha256) -> Result<()> {
    let mut names = Vec::new();
    for entry in fs::read_dir(root.join(folder))? {
        names.extend(entry?.file_name().into_string());
    }
    names.sort();
    for name in names {
        let path = format!("{folder}/{name}");
        if root.join(&path).is_dir() {
            if name != "target" && name != "tests" {
                hash_folder(root, &path, hasher)?;
            }
        } else if [".rs", ".s", ".toml", ".lock", ".txt", ".bc"]
            .iter()
            .any(|end| name.ends_with(end))
        {
            // Git may check files out with CR LF.
            let text = fs::read_to_string(root.join(&path))?.replace("\r\n", "\n");
            hasher.update(format!("{path} {}\n{text}", text.len()));
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_images_are_as_new_as_their_sources() {
        let root = crate::images::root();
        let recorded = fs::read_to_string(root.join("images").join(RECORD)).unwrap();
        assert_eq!(
            recorded.trim(),
            hash(&root).unwrap().trim(),
            "the images are stale: run `cargo xtask images`"
        );
    }
}
