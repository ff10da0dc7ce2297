//! Quantities as people read them.

use bc11_emu::Nanos;

/// A length of time, to about three figures.
pub fn duration(nanos: Nanos) -> String {
    let seconds = nanos / 1_000_000_000;
    let (value, unit) = match nanos {
        _ if seconds >= 3600 => return format!("{} h {} min", seconds / 3600, seconds / 60 % 60),
        _ if seconds >= 60 => return format!("{} min {} s", seconds / 60, seconds % 60),
        999_500_000.. => (nanos as f64 / 1e9, "s"),
        999_500.. => (nanos as f64 / 1e6, "ms"),
        _ => (nanos as f64 / 1e3, "µs"),
    };
    let decimals = usize::from(value < 99.95) + usize::from(value < 9.995);
    format!("{value:.decimals$} {unit}")
}

#[cfg(test)]
mod tests {
    #[test]
    fn durations_keep_three_figures() {
        for (nanos, text) in [
            (300, "0.30 µs"),
            (999_700, "1.00 ms"),
            (12_345_678, "12.3 ms"),
            (999_400_000, "999 ms"),
            (61_000_000_000, "1 min 1 s"),
            (7_500_000_000_000, "2 h 5 min"),
        ] {
            assert_eq!(super::duration(nanos), text);
        }
    }
}
