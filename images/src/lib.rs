//! bc and dc as PDP-11 paper tapes.
