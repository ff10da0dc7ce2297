//! Joins JavaScript modules into one classic script, which is all that a `file:` page can run.
//!
//! It knows only `import { names } from "file";` and `export` before a declaration, each at the
//! start of a line, and refuses the other forms. `#bindings/` leads to wasm-bindgen's output.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};

struct Bundle<'a> {
    bindings: &'a Path,
    /// In the script, each is the constant `$` and its index.
    finished: Vec<PathBuf>,
    begun: Vec<PathBuf>,
    script: String,
}

pub(crate) fn bundle(entry: &Path, bindings: &Path) -> Result<String> {
    let mut bundle = Bundle {
        bindings,
        finished: Vec::new(),
        begun: Vec::new(),
        script: String::new(),
    };
    bundle.add(entry)?;
    Ok(format!("\"use strict\";\n{{\n{}}}\n", bundle.script))
}

impl Bundle<'_> {
    fn add(&mut self, path: &Path) -> Result<usize> {
        let name = || path.display().to_string();
        let path = path.canonicalize().with_context(name)?;
        if let Some(index) = self.finished.iter().position(|known| *known == path) {
            return Ok(index);
        }
        ensure!(!self.begun.contains(&path), "{} imports itself", name());
        self.begun.push(path.clone());
        let body = self.convert(&path).with_context(name)?;
        let index = self.finished.len();
        self.script += &format!("const ${index} = (() => {{\n{body}}})();\n");
        self.finished.push(path);
        Ok(index)
    }

    /// The module as the body of a function that returns its exports, without its comments.
    fn convert(&mut self, path: &Path) -> Result<String> {
        let text = crate::read_text(path)?;
        let (mut lines, mut body, mut exports) = (text.lines(), String::new(), Vec::new());
        while let Some(line) = lines.next() {
            let mut through = |end: &str| {
                let mut whole = line.to_owned();
                while !whole.contains(end) {
                    whole += lines.next().context("a comment or an import has no end")?;
                }
                anyhow::Ok(whole)
            };
            if line.trim() == "/**" {
                through("*/")?;
                continue;
            } else if is_comment(line.trim()) {
                continue;
            } else if line.starts_with("import ") {
                body += &self.import(&through(";")?, path)?;
            } else if let Some(list) = line.strip_prefix("export {") {
                // wasm-bindgen ends with such a list. Its renamed default is of no use here.
                let names = list.trim_end_matches([';', '}', ' ']).split(',');
                exports.extend(names.map(str::trim).filter(|name| !name.contains(' ')));
            } else if let Some(declaration) = line.strip_prefix("export ") {
                exports.push(declared_name(declaration)?);
                body += declaration;
            } else {
                body += line;
            }
            body.push('\n');
        }
        Ok(format!("{body}return {{ {} }};\n", exports.join(", ")))
    }

    fn import(&mut self, statement: &str, importer: &Path) -> Result<String> {
        let parts = (statement.strip_prefix("import {"))
            .and_then(|rest| rest.strip_suffix("\";")?.split_once("} from \""));
        let Some((names, file)) = parts else {
            bail!("this form of import cannot be bundled: {statement}");
        };
        let index = self.add(&match file.strip_prefix("#bindings/") {
            Some(file) => self.bindings.join(file),
            None => importer.with_file_name(file),
        })?;
        let names = names.replace(" as ", ": ");
        Ok(format!("const {{{names}}} = ${index};"))
    }
}

/// Whether a comment is all that the line holds.
pub(crate) fn is_comment(line: &str) -> bool {
    let is_block = line.starts_with("/*") && line.find("*/") == Some(line.len() - 2);
    is_block || line.starts_with("// ")
}

fn declared_name(declaration: &str) -> Result<&str> {
    let keywords = ["const ", "class ", "function ", "async function "];
    let mut names = keywords.iter().filter_map(|keyword| {
        let rest = declaration.strip_prefix(keyword)?;
        rest.split([' ', '(']).next()
    });
    (names.next()).with_context(|| format!("this form of export cannot be bundled: {declaration}"))
}
