//! What to do about those of rustc's errors that come of compiling for the PDP-11.

use serde_json::Value;

/// A part of an error's text, and the advice for it.
const HINTS: [(&str, &str); 10] = [
    (
        "`#[panic_handler]` function required",
        "the runtime has a panic handler, but is linked only if the crate names it: add `use pdp11 as _;`",
    ),
    (
        "cannot find macro `print",
        "the printing macros come with `use pdp11::prelude::*;`",
    ),
    ("crate `std`", NO_STD),
    ("import `std`", NO_STD),
    ("type `Atomic", NO_ATOMICS),
    ("`core::sync::atomic::Atomic", NO_ATOMICS),
    ("found for type `f32`", NO_MATHS),
    ("found for type `f64`", NO_MATHS),
    (
        "inline assembly is not stable",
        "`pdp11::asm!` takes PDP-11 assembly, and needs no feature",
    ),
    (
        "invalid register `",
        "rustc knows only the MSP430's registers: write \"r12\" for R0, up to \"r15\" for R3",
    ),
];
const NO_STD: &str = "the PDP-11 has no `std`; look in `core`, in `alloc` after `extern crate alloc;`, and in `pdp11`";
const NO_ATOMICS: &str =
    "the PDP-11 has no atomics; `pdp11::interrupt::Shared` holds a `static` that changes";
const NO_MATHS: &str = "`core` lacks `sqrt`, `sin` and the like; the crate `libm` has them";

/// The advice for the errors among cargo's messages.
pub(crate) fn for_errors(messages: &[Value]) -> Vec<String> {
    let errors = messages.iter().filter_map(|it| {
        let text = it["message"]["message"].as_str()?;
        (it["message"]["level"] == "error").then_some((it, text))
    });
    // Every other error follows from this one.
    let mut lacking_std = errors.clone();
    if let Some((error, _)) = lacking_std.find(|it| it.1 == "can't find crate for `std`") {
        return vec![for_missing_std(error)];
    }
    let mut hints = Vec::new();
    for (part, hint) in HINTS {
        if errors.clone().any(|it| it.1.contains(part)) && !hints.contains(&hint) {
            hints.push(hint);
        }
    }
    hints.into_iter().map(String::from).collect()
}

fn for_missing_std(error: &Value) -> String {
    let [package, name, root] = [
        &error["package_id"],
        &error["target"]["name"],
        &error["target"]["src_path"],
    ]
    .map(|text| text.as_str().unwrap_or_default());
    let spans = error["message"]["spans"].as_array();
    if !package.starts_with("path+") {
        format!(
            "`{name}` needs `std`, which the PDP-11 lacks; many crates do without it if Cargo.toml gives them `default-features = false`"
        )
    } else if spans.is_some_and(|spans| spans.iter().any(|it| it["byte_end"] != 0)) {
        NO_STD.into()
    } else {
        format!("the PDP-11 has no `std`; begin {root} with `#![no_std]`")
    }
}
