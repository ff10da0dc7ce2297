//! The page, with its style and script inside it and a policy that allows only those.

use std::fs;
use std::path::Path;

use anyhow::{Result, ensure};
use base64::prelude::*;
use sha2::{Digest, Sha256};

use crate::assets::Assets;
use crate::{bundle, read_text};

/// All of the page but the assets.
pub(crate) struct Page(String);

impl Page {
    /// The page may also run the `later` script, which it fetches.
    pub(crate) fn read(source: &Path, notice: &Path, bindings: &Path, later: &str) -> Result<Self> {
        let sheets = fs::read_dir(source.join("style"))?.map(|entry| Ok(entry?.path()));
        let mut sheets = sheets.collect::<Result<Vec<_>>>()?;
        sheets.sort();
        let style: String = (sheets.iter().map(|path| read_text(path))).collect::<Result<_>>()?;
        let style = without_comments(&style);
        let script = bundle::bundle(&source.join("main.js"), bindings)?;
        ensure!(
            !script.contains("</script") && !script.contains("<!--"),
            "the script holds text that would end its element"
        );
        let notice = (read_text(notice)?.replace('&', "&amp;")).replace('<', "&lt;");
        let mut html = read_text(&source.join("index.html"))?;
        for (part, text) in [
            ("policy", policy(&script, later, &style)),
            ("style", format!("<style>{style}</style>")),
            ("guide", read_text(&source.join("guide.html"))?),
            ("notice", notice),
            ("script", format!("<script>{script}</script>")),
        ] {
            ensure!(
                html.contains(&mark(part)),
                "index.html lacks {}",
                mark(part)
            );
            html = html.replace(&mark(part), &text);
        }
        Ok(Self(html))
    }

    /// The site's page, which fetches the assets.
    pub(crate) fn beside(&self, assets: &Assets) -> String {
        let version = assets.version();
        let element = format!("<data id=\"version\" value=\"{version}\" hidden></data>");
        self.0.replace(&mark("assets"), &element)
    }

    /// The single file.
    pub(crate) fn holding(&self, assets: &Assets) -> String {
        self.0.replace(&mark("assets"), &assets.as_html())
    }
}

fn without_comments(style: &str) -> String {
    let lines = style.lines().map(str::trim);
    let lines = lines.filter(|line| !line.is_empty() && !bundle::is_comment(line));
    lines.collect::<Vec<_>>().join("\n")
}

fn mark(part: &str) -> String {
    format!("<!-- {part} -->")
}

fn policy(script: &str, later: &str, style: &str) -> String {
    let hash = |text| BASE64_STANDARD.encode(Sha256::digest(text));
    format!(
        "<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; \
         script-src 'sha256-{}' 'sha256-{}' 'wasm-unsafe-eval'; style-src 'sha256-{}'; worker-src blob:; \
         connect-src 'self'; img-src data:; base-uri 'none'; form-action 'none'\" />",
        hash(script),
        hash(later),
        hash(style)
    )
}
