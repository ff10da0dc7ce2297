//! The sources of a job that have yet to be opened.

use std::collections::VecDeque;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use bc_job::{Job, Source};
use bc11_session::{Files, NoFiles};
use serde::{Deserialize, Serialize, Serializer};

/// A file up to this size is read at once, so that a snapshot can hold what is left of it.
const READ_AT_ONCE: u64 = 1 << 20;

/// A source other than standard input, before its turn.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) enum Unopened {
    Expressions(Vec<u8>),
    Path(PathBuf),
    Text { name: String, bytes: Vec<u8> },
}

#[derive(Clone, Deserialize)]
#[serde(from = "VecDeque<Unopened>")]
pub(crate) struct Sources {
    queue: VecDeque<Unopened>,
    pub(crate) files: Arc<dyn Files>,
}

impl From<VecDeque<Unopened>> for Sources {
    fn from(queue: VecDeque<Unopened>) -> Self {
        let files = Arc::new(NoFiles);
        Self { queue, files }
    }
}

impl Sources {
    pub(crate) fn of(job: &Job) -> Self {
        let unopened = job
            .sources
            .iter()
            .filter_map(|source| match source.clone() {
                Source::Expressions(text) => Some(Unopened::Expressions(text)),
                Source::File(path) => Some(Unopened::Path(path)),
                Source::Text { name, bytes } => Some(Unopened::Text { name, bytes }),
                Source::StandardInput => None,
            });
        unopened.collect::<VecDeque<_>>().into()
    }

    /// The bytes of text that it holds.
    pub(crate) fn size(&self) -> usize {
        let size = |source: &Unopened| match source {
            Unopened::Expressions(bytes) | Unopened::Text { bytes, .. } => bytes.len(),
            Unopened::Path(_) => 0,
        };
        self.queue.iter().map(size).sum()
    }

    pub(crate) fn take_next(&mut self) -> Option<Unopened> {
        self.queue.pop_front()
    }

    /// Gives `None` for anything but a small, ordinary file.
    pub(crate) fn read_if_small(&self, path: &Path) -> Option<io::Result<Vec<u8>>> {
        (self.files.length(path)? <= READ_AT_ONCE).then(|| {
            let mut bytes = Vec::new();
            self.files.open(path)?.read_to_end(&mut bytes)?;
            Ok(bytes)
        })
    }
}

/// A snapshot holds each file that is still to run, or else a path that is right from any folder.
impl Serialize for Sources {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.queue.iter().map(|source| {
            let Unopened::Path(path) = source else {
                return source.clone();
            };
            if let Some(Ok(bytes)) = self.read_if_small(path) {
                let name = path.display().to_string();
                return Unopened::Text { name, bytes };
            }
            let folder = self.files.current_folder().unwrap_or_default();
            Unopened::Path(folder.join(path).components().collect())
        }))
    }
}
