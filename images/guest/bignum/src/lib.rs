//! Integers in base 10000.
#![no_std]
