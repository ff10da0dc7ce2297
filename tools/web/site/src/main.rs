//! Builds the site from the page, the modules and the images, and serves it. `cargo xtask web` runs it.

mod assets;
mod bundle;
mod font;
mod modules;
mod page;
mod serve;

use std::path::{Path, PathBuf};
use std::{env, fs};

use anyhow::{Context, Result, bail};

use assets::{Assets, gzip, gzip_hard};

fn main() -> Result<()> {
    let arguments: Vec<_> = env::args_os().skip(1).map(PathBuf::from).collect();
    let [root, compiled, port @ ..] = &arguments[..] else {
        bail!("usage: bc11-site ROOT MODULES [PORT]");
    };
    let root = std::path::absolute(root)?;
    let root = root.canonicalize().unwrap_or(root);
    let site = root.join("target/web");
    build(&root, compiled, &site)?;
    println!("The site is in {}.", site.display());
    println!("The same in one file: {}", site.join("bc11.html").display());
    match port.first() {
        Some(port) => serve::serve(&site, port.to_string_lossy().parse()?),
        None => Ok(()),
    }
}

fn build(root: &Path, compiled: &Path, site: &Path) -> Result<()> {
    let source = root.join("tools/web/page");
    let bindings = root.join("target/web-build/bindings");
    let mut assets = Assets::default();
    for module in ["calculator", "machine", "host", "race"] {
        let gzip = if module == "calculator" {
            gzip_hard
        } else {
            gzip
        };
        let wasm = modules::bind(compiled, module, &bindings, gzip)?;
        assets.add_compressed(&format!("{module}.wasm"), wasm);
        let worker = source.join(format!("workers/{module}.js"));
        let script = bundle::bundle(&worker, &bindings)?;
        assets.add(&format!("{module}.js"), script.as_bytes())?;
    }
    for entry in fs::read_dir(root.join("images"))? {
        let (path, name) = entry.map(|entry| (entry.path(), entry.file_name()))?;
        let name = name.to_string_lossy();
        let is_image = name.ends_with(".lda") || name.ends_with(".map");
        if is_image && !name.starts_with("bc-small") && name != "kernel.map" {
            assets.add(&name, &read(&path)?)?;
        }
    }
    let glyphs = read_text(&source.join("glyphs.txt"))?;
    assets.add("terminal.ttf", &font::make(&glyphs)?)?;

    let operator = bundle::bundle(&source.join("operator/main.js"), &bindings)?;
    assets.add("operator.js", operator.as_bytes())?;
    assets.add("operator.css", &read(&source.join("operator/style.css"))?)?;

    let page = page::Page::read(&source, &root.join("NOTICE"), &bindings, &operator)?;
    assets.write_to(&site.join("assets"))?;
    write(&site.join("index.html"), page.beside(&assets))?;
    write(&site.join("bc11.html"), page.holding(&assets))?;
    // The owner's list of packs, and the packs, outlast a build.
    let packs = site.join("packs.json");
    if !packs.exists() {
        write(&packs, "[]\n")?;
    }
    Ok(())
}

fn read(path: &Path) -> Result<Vec<u8>> {
    fs::read(path).with_context(|| format!("cannot read {}", path.display()))
}

/// With the line ends that a browser gives a page before it checks a hash.
fn read_text(path: &Path) -> Result<String> {
    Ok(String::from_utf8(read(path)?)?.replace("\r\n", "\n"))
}

fn write(path: &Path, contents: impl AsRef<[u8]>) -> Result<()> {
    let folder = path.parent().map_or(Ok(()), fs::create_dir_all);
    (folder.and_then(|()| fs::write(path, contents)))
        .with_context(|| format!("cannot write {}", path.display()))
}
