//! A job as the page describes it. `page/types.d.ts` has the other side of these types.

use bc_core::{Dialect, Extensions};
use bc_job::{Job, Language, Source};
use wasm_bindgen::prelude::*;

#[wasm_bindgen]
extern "C" {
    /// A file that the visitor has opened.
    #[wasm_bindgen(typescript_type = "(import('#types').NamedFile)")]
    pub type NamedFile;
    /// Its name, without a folder.
    #[wasm_bindgen(method, getter)]
    pub fn name(this: &NamedFile) -> String;
    /// Its bytes as stored.
    #[wasm_bindgen(method, getter)]
    pub fn bytes(this: &NamedFile) -> Vec<u8>;

    /// The options of a run.
    #[wasm_bindgen(typescript_type = "(import('#types').Job)")]
    pub type PageJob;
    #[wasm_bindgen(method, getter)]
    fn language(this: &PageJob) -> String;
    #[wasm_bindgen(method, getter)]
    fn dialect(this: &PageJob) -> String;
    #[wasm_bindgen(method, getter)]
    fn library(this: &PageJob) -> bool;
    #[wasm_bindgen(method, getter)]
    fn files(this: &PageJob) -> Vec<NamedFile>;
    #[wasm_bindgen(method, getter)]
    fn extensions(this: &PageJob) -> Option<String>;
    #[wasm_bindgen(method, getter, js_name = lineLength)]
    fn line_length(this: &PageJob) -> Option<usize>;
    #[wasm_bindgen(method, getter, js_name = v7Rounding)]
    fn v7_rounding(this: &PageJob) -> Option<bool>;
}

impl PageJob {
    /// The job, which reads standard input after its files.
    pub fn check(&self) -> Result<Job, String> {
        let language = match self.language().as_str() {
            "bc" => Language::Bc,
            "bc-c" => Language::BcToDc,
            "dc" => Language::Dc,
            other => return Err(format!("there is no language called {other}")),
        };
        let name = self.dialect();
        let dialect =
            Dialect::named(&name).ok_or_else(|| format!("there is no dialect called {name}"))?;
        let mut job = Job::new(language, dialect);
        job.is_typed = true;
        job.settings.math_library = self.library() && language == Language::Bc;
        job.settings.line_length = self.line_length();
        job.settings.v7_rounding = self.v7_rounding().unwrap_or(false);
        job.settings.extensions = match self.extensions().as_deref() {
            None | Some("allow") => Extensions::Allow,
            Some("warn") => Extensions::Warn,
            Some("refuse") => Extensions::Refuse,
            Some(_) => return Err("extensions is allow, warn or refuse".into()),
        };
        let files = self.files().into_iter().map(|file| Source::Text {
            name: file.name(),
            bytes: file.bytes(),
        });
        job.sources = files.chain([Source::StandardInput]).collect();
        Ok(job)
    }
}
