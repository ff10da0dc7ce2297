//! The bc and dc languages, without std, over any integer type.
