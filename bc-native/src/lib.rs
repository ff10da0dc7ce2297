//! bc and dc on the host, with malachite's integers.
