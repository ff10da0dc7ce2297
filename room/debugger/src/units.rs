//! Quantities as people read them.

use bc11_emu::Nanos;

/// A length of time, to about three figures.
pub fn duration(nanos: Nanos) -> String {
    let seconds = nanos / 1_000_000_000;
    let (size, unit) = match nanos {
        _ if seconds >= 3600 => return format!("{} h {} min", seconds / 3600, seconds / 60 % 60),
        _ if seconds >= 60 => return format!("{} min {} s", seconds / 60, seconds % 60),
        999_500_000.. => (1_000_000_000, "s"),
        999_500.. => (1_000_000, "ms"),
        _ => (1_000, "µs"),
    };
    // In integers, since the code that prints a float would be a thirtieth of what a page must load.
    let rounded = |parts: u64| (nanos * parts + size / 2) / size;
    match (rounded(100), rounded(10)) {
        (hundredths @ ..1000, _) => format!("{}.{:02} {unit}", hundredths / 100, hundredths % 100),
        (_, tenths @ ..1000) => format!("{}.{} {unit}", tenths / 10, tenths % 10),
        _ => format!("{} {unit}", rounded(1)),
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn durations_keep_three_figures() {
        for (nanos, text) in [
            (300, "0.30 µs"),
            (999_700, "1.00 ms"),
            (9_996_000, "10.0 ms"),
            (99_960_000, "100 ms"),
            (12_345_678, "12.3 ms"),
            (999_400_000, "999 ms"),
            (61_000_000_000, "1 min 1 s"),
            (7_500_000_000_000, "2 h 5 min"),
        ] {
            assert_eq!(super::duration(nanos), text);
        }
    }
}
