//! What `#[link_section]` means here. No section is passed over without a word.

use crate::Error;

/// The section that holds the trap and interrupt vectors.
pub(crate) const VECTOR_SECTION: &str = ".vectors";

/// Lists of functions that another system's start-up or exit would call.
const HOOKS: [&str; 5] = [
    ".preinit_array",
    ".init_array",
    ".fini_array",
    ".ctors",
    ".dtors",
];

/// Whether `section` is one of `families`, or a part of one such as `.text.hot`.
fn is_among(section: &str, families: &[&str]) -> bool {
    let mut rests = families
        .iter()
        .filter_map(|family| section.strip_prefix(family));
    rests.any(|rest| rest.is_empty() || rest.starts_with('.'))
}

/// A warning, unless a function in this section may simply go with the other code.
pub(crate) fn of_function(section: &str, name: &str) -> Result<Option<String>, Error> {
    if is_among(section, &[VECTOR_SECTION]) {
        return Err(Error::unsupported(format!("a function in `{section}`")).inside(name.into()));
    }
    Ok((!is_among(section, &[".text"])).then(|| {
        format!("the section `{section}` means nothing here, so `{name}` goes with the other code")
    }))
}

/// A warning, unless a static in this section may simply go with the other data.
pub(crate) fn of_static(section: &str, name: &str) -> Result<Option<String>, Error> {
    if is_among(section, &HOOKS) {
        let what = format!("the section `{section}`, whose functions nothing would call,");
        return Err(Error::unsupported(what).inside(name.into()));
    }
    Ok(
        (!is_among(section, &[".data", ".rodata", ".bss"])).then(|| {
            format!(
                "the section `{section}` means nothing here, so `{name}` goes with the other data \
             (vectors belong in `{VECTOR_SECTION}`)"
            )
        }),
    )
}
