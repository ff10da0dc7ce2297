//! Writes a recording to its file, in the format that the file's name asks for.

use std::path::Path;
use std::time::Instant;

use anyhow::Result;
use bc11_host::OutputFile;
use bc11_screen::{Asciicast, Film};

use crate::filming::Camera;

enum Format {
    /// Each event is written at once, so it is playable however the run ends.
    Cast(Asciicast),
    /// It is written at the end, by this function.
    Film(Box<Camera>, fn(&Film) -> String),
}

pub(crate) struct Recorder {
    /// After a failure, its cause, until that is taken.
    file: Result<OutputFile, Option<String>>,
    format: Format,
    start: Instant,
}

/// `--record` is easily taken for a flag, and then a program is named as its file.
fn object_to_other_files(start: &[u8]) -> Option<&'static str> {
    (!Asciicast::recognises(start) && !Film::recognises(start)).then_some("is not a recording")
}

impl Recorder {
    pub(crate) fn create(path: &Path, size: (u16, u16), title: &str) -> Result<Self> {
        let title = format!("bc11: {title}");
        let camera = || Box::new(Camera::new(size, &title));
        let ending = path.extension().unwrap_or_default().to_ascii_lowercase();
        Ok(Self {
            file: Ok(OutputFile::new(path, object_to_other_files)?),
            format: match ending.to_str() {
                Some("svg") => Format::Film(camera(), Film::svg),
                Some("html" | "htm") => Format::Film(camera(), Film::html),
                _ => Format::Cast(Asciicast::new(size, &title)),
            },
            start: Instant::now(),
        })
    }

    /// Why the recording has ended early, once. That is no reason to end the run.
    pub(crate) fn take_failure(&mut self) -> Option<String> {
        let cause = self.file.as_mut().err()?.take()?;
        Some(format!("The recording has stopped: {cause}"))
    }

    pub(crate) fn has_failed(&self) -> bool {
        self.file.is_err()
    }

    pub(crate) fn output(&mut self, bytes: &[u8]) {
        let elapsed = self.start.elapsed();
        match &mut self.format {
            _ if self.file.is_err() => {}
            Format::Cast(cast) => {
                let lines = cast.output(elapsed, bytes);
                self.write(&lines);
            }
            Format::Film(camera, _) if camera.film.is_full() => {
                self.write_film();
                if self.file.is_ok() {
                    self.file = Err(Some("it has reached 32 MB, and is kept up to here".into()));
                }
            }
            Format::Film(camera, _) => camera.output(elapsed, bytes),
        }
    }

    pub(crate) fn resize(&mut self, columns: u16, rows: u16) {
        match &mut self.format {
            Format::Cast(cast) => {
                let lines = cast.resize(self.start.elapsed(), (columns, rows));
                self.write(&lines);
            }
            Format::Film(camera, _) => camera.resize((columns, rows)),
        }
    }

    /// Writes what is left, when the run is over. Gives a failure that has not been taken.
    pub(crate) fn finish(&mut self) -> Option<String> {
        self.write_film();
        self.take_failure()
    }

    fn write_film(&mut self) {
        if let Format::Film(camera, render) = &mut self.format {
            camera.shoot();
            let film = std::mem::replace(&mut camera.film, Film::new("", 0));
            if !film.is_empty() {
                let text = render(&film);
                self.write(&text);
            }
        }
    }

    fn write(&mut self, text: &str) {
        if let Ok(file) = &mut self.file
            && let Err(error) = file.write(text.as_bytes())
        {
            self.file = Err(Some(error.to_string()));
        }
    }
}

/// A run that ends in an error has its film too.
impl Drop for Recorder {
    fn drop(&mut self) {
        self.write_film();
    }
}
