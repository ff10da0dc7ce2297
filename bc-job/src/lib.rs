//! What to run, described so that either engine can run it, on any host.
//!
//! A [`Job`] names the language, the dialect, the settings and the [`Source`]s. Program text passes
//! through a [`Decoder`] and is watched by [`Hints`]. Nothing here opens a file, reads a clock or
//! starts a thread.
//!
//! ```
//! use bc_core::Dialect;
//! use bc_job::{Decoder, Hints, Job, Language};
//!
//! let mut job = Job::new(Language::Bc, &Dialect::GNU);
//! job.settings.math_library = true;
//!
//! let (mut hints, mut text) = (Hints::new(&job), Vec::new());
//! hints.begin(&job.sources[0]);
//! Decoder::new().push(b"\xEF\xBB\xBFs(1); 2,5\n", &mut text);
//! assert!(hints.watch(&text)[0].to_string().contains("comma"));
//! ```

mod hints;
mod job;

pub use bc11_text::{Decoded, Decoder};
pub use hints::{Hint, Hints};
pub use job::{Job, Language, Source, unavailable};
