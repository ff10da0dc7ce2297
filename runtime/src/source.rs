//! This crate's own text, so that a new crate can have a copy without a registry or a checkout.

macro_rules! files {
    ($($path:literal),* $(,)?) => {
        [$((concat!("src/", $path), include_str!($path))),*]
    };
}

/// The package's name.
pub const PACKAGE: &str = env!("CARGO_PKG_NAME");

/// A manifest that needs no workspace around it.
pub const MANIFEST: &str = concat!(
    "# The PDP-11 runtime, copied here by `bc11 new`.\n[package]\nname = \"",
    env!("CARGO_PKG_NAME"),
    "\"\nversion = \"",
    env!("CARGO_PKG_VERSION"),
    "\"\nedition = \"2024\"\nlicense = \"MIT\"\n\n[lib]\nname = \"pdp11\"\n\n[features]\n",
    "default = [\"program\", \"allocator\"]\nprogram = []\nallocator = [\"program\"]\nsource = []\n",
);

/// The path and text of each source file.
pub const FILES: &[(&str, &str)] = &files![
    "allocator.rs",
    "clock.rs",
    "harness.rs",
    "heap.rs",
    "interrupt.rs",
    "io.rs",
    "lib.rs",
    "macros.rs",
    "panel.rs",
    "source.rs",
    "start.rs",
    "system/bare.rs",
    "system/console.rs",
    "system/host.rs",
    "system/mod.rs",
    "system/process.rs",
    "unix.rs",
];

#[cfg(test)]
mod tests {
    extern crate std;

    use std::path::Path;

    fn count_files(folder: &Path) -> usize {
        let paths = folder
            .read_dir()
            .unwrap()
            .map(|entry| entry.unwrap().path());
        paths
            .map(|path| if path.is_dir() { count_files(&path) } else { 1 })
            .sum()
    }

    #[test]
    fn every_file_is_listed() {
        let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
        assert_eq!(super::FILES.len(), count_files(&folder));
    }
}
