//! What tours need to know of bc: its dialects, its comments, and the tours that bc11 comes with.
//!
//! A front end [`read`]s a file, and prepares it with a [`Stage`] over its own [`Supplies`].

mod commented;
mod contest;
mod stage;

use bc_job::Decoder;
use bc11_screen::{Launch, TourError, TourFile};

pub use stage::{HostAnswer, Stage, Supplies};

/// The tours that bc11 comes with, each with its name. The first is the usual one.
pub const TOURS: &[(&str, &str)] = &[
    ("introduction", include_str!("../tours/introduction.tour")),
    ("inside", include_str!("../tours/inside.tour")),
    ("history", include_str!("../tours/history.tour")),
];

const LARGEST_FILE: usize = 1 << 20;

/// Reads a tour, or a program in bc or dc as one. Unless it starts a machine of its own, it plays
/// in this dialect, with the math library if that is wanted.
pub fn read(
    name: &str,
    bytes: &[u8],
    dialect: &str,
    math_library: bool,
) -> Result<TourFile, TourError> {
    if bytes.len() > LARGEST_FILE {
        return Err(TourError::new(name, 1, "a tour has at most 1 MB"));
    }
    let text = String::from_utf8_lossy(&Decoder::decode(bytes)).replace("\r\n", "\n");
    let text = text.replace('\r', "\n");
    let ending = name
        .rsplit_once('.')
        .map(|(_, ending)| ending.to_ascii_lowercase());
    let library = if math_library { " -l" } else { "" };
    let bc = Launch::Program(format!("{dialect} bc{library}"));
    match ending.as_deref() {
        Some("dc") => {
            let lines = commented::steps(name, &text, commented::DC)?;
            TourFile::parse(name, lines, Launch::Program(format!("{dialect} dc")))
        }
        Some("tour") => TourFile::parse(name, (1..).zip(text.lines()), bc),
        ending if ending != Some("bc") && begins_as_tour(&text) => {
            TourFile::parse(name, (1..).zip(text.lines()), bc)
        }
        _ => TourFile::parse(name, commented::steps(name, &text, commented::BC)?, bc),
    }
}

/// No statement of bc is one of these names and then a word.
fn begins_as_tour(text: &str) -> bool {
    let mut lines = text.lines().map(str::trim);
    let first = lines.find(|line| !line.is_empty() && !line.starts_with('#'));
    let words = first.and_then(|line| line.split_once(char::is_whitespace));
    words.is_some_and(|(word, rest)| {
        let steps = [
            "title", "try", "chapter", "say", "type", "start", "boot", "terminal", "speed", "baud",
            "view",
        ];
        steps.contains(&word.to_ascii_lowercase().as_str())
            && rest.trim_start().starts_with(char::is_alphanumeric)
    })
}
