//! As much of Markdown as the manual uses.

use std::path::Path;

pub(crate) fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

pub(crate) fn read(name: &str) -> String {
    let text = std::fs::read_to_string(root().join(name));
    text.unwrap_or_else(|error| panic!("{name}: {error}"))
        .replace("\r\n", "\n")
}

pub(crate) struct Page {
    pub(crate) name: String,
    text: String,
}

/// What stands between two fences.
#[derive(Clone)]
pub(crate) struct Block {
    pub(crate) page: String,
    pub(crate) language: String,
    pub(crate) text: String,
    /// The paragraph before it says so.
    pub(crate) needs_media: bool,
}

impl Page {
    pub(crate) fn all() -> Vec<Self> {
        let files = root().join("docs").read_dir().unwrap();
        let names = files.map(|file| format!("docs/{}", file.unwrap().file_name().display()));
        let names = names.filter(|name| name.ends_with(".md"));
        let names = names.chain(["README.md".to_owned()]);
        names.map(|name| Self::named(&name)).collect()
    }

    pub(crate) fn named(name: &str) -> Self {
        Self {
            name: name.to_owned(),
            text: read(name),
        }
    }

    /// Prose and blocks, by turns.
    fn parts(&self) -> impl Iterator<Item = &str> {
        self.text.split("\n```")
    }

    pub(crate) fn blocks(&self) -> Vec<Block> {
        let parts: Vec<_> = self.parts().collect();
        let block = |&[prose, fenced]: &[&str; 2]| {
            let (language, text) = fenced.split_once('\n').unwrap();
            let introduction = prose.trim_end().rsplit("\n\n").next().unwrap();
            Block {
                page: self.name.clone(),
                language: language.to_owned(),
                text: text.to_owned(),
                needs_media: introduction.contains("media"),
            }
        };
        parts.as_chunks().0.iter().map(block).collect()
    }

    /// The targets of its links to other files of the project.
    pub(crate) fn links(&self) -> impl Iterator<Item = &str> {
        let prose = self.parts().step_by(2);
        let outside_code = prose.flat_map(|prose| prose.split('`').step_by(2));
        let targets = outside_code.flat_map(|text| text.split("](").skip(1));
        targets
            .filter_map(|rest| Some(rest.split_once(')')?.0))
            .filter(|target| !target.contains("://"))
    }

    pub(crate) fn anchors(&self) -> Vec<String> {
        let lines = self.parts().step_by(2).flat_map(str::lines);
        let headings = lines.filter(|line| line.starts_with('#'));
        let anchor = |heading: &str| {
            let words = heading.trim_start_matches(['#', ' ']).to_lowercase();
            let is_dropped = |other: char| !other.is_alphanumeric() && !" -_".contains(other);
            words.replace(is_dropped, "").replace(' ', "-")
        };
        headings.map(anchor).collect()
    }
}
