//! Runs wasm-bindgen on a compiled module.

use std::path::Path;

use anyhow::{Context, Result};
use wasm_bindgen_cli_support::Bindgen;

/// Writes the module's script and types to `bindings`, unless they are up to date there, and gives
/// its code, compressed.
pub(crate) fn bind(
    compiled: &Path,
    name: &str,
    bindings: &Path,
    gzip: fn(&[u8]) -> Result<Vec<u8>>,
) -> Result<Vec<u8>> {
    let input = compiled.join(format!("bc11_web_{name}.wasm"));
    let output = bindings.join(format!("{name}.wasm.gz"));
    let modified = |path: &Path| path.metadata().and_then(|file| file.modified());
    let compiled_at = modified(&input).with_context(|| {
        format!(
            "{} has not been built; leave out --page-only",
            input.display()
        )
    })?;
    let changed_at = compiled_at.max(modified(&std::env::current_exe()?)?);
    if !modified(&output).is_ok_and(|bound_at| bound_at > changed_at) {
        Bindgen::new()
            .input_path(&input)
            .out_name(name)
            .web(true)?
            .typescript(true)
            .omit_default_module_path(true)
            .remove_name_section(true)
            .remove_producers_section(true)
            .generate(bindings)?;
        let code = crate::read(&bindings.join(format!("{name}_bg.wasm")))?;
        crate::write(&output, gzip(&code)?)?;
    }
    crate::read(&output)
}
