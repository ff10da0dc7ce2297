//! The names that a guest may use on Windows.

/// The name, unless Windows would refuse it, change it, or take it for a path, a stream or a device.
pub(super) fn host_name(name: &[u8]) -> Option<&str> {
    let name = str::from_utf8(name).ok()?;
    let is_forbidden = |character: char| character < ' ' || r#"<>:"/\|?*"#.contains(character);
    let is_plain = !name.contains(is_forbidden) && !name.ends_with(['.', ' ']);
    (is_plain && !is_device(name)).then_some(name)
}

/// An extension does not make a device's name a file's.
fn is_device(name: &str) -> bool {
    let stem = name.split('.').next().unwrap_or(name);
    let stem = stem.trim_end_matches(' ').to_ascii_uppercase();
    match stem.strip_prefix("COM").or(stem.strip_prefix("LPT")) {
        Some(number) => number.chars().count() == 1 && "0123456789¹²³".contains(number),
        None => ["CON", "PRN", "AUX", "NUL", "CONIN$", "CONOUT$"].contains(&stem.as_str()),
    }
}

#[test]
fn only_ordinary_names_pass() {
    for name in [
        "a.out", ".profile", "console", "com", "com10", "comm", "[", "é",
    ] {
        assert_eq!(host_name(name.as_bytes()), Some(name));
    }
    for name in [
        "con", "NUL.c", "aux .h", "Com1", "lpt²", "conout$", "a:b", r"..\a", "a.", "a ", "*", "a\n",
    ] {
        assert_eq!(host_name(name.as_bytes()), None, "{name}");
    }
    assert_eq!(host_name(b"\xff"), None);
}
