//! `BC11_EXECUTION`: how every machine of this process runs its instructions.

use anyhow::bail;
use bc11_emu::Execution;

const VARIABLE: &str = "BC11_EXECUTION";

pub(crate) fn choose() -> anyhow::Result<()> {
    let name = std::env::var_os(VARIABLE).unwrap_or_default();
    let execution = match name.to_str() {
        Some("" | "translate") => Execution::TranslateHot(bc11_translator::new),
        Some("translate-all") => Execution::TranslateAll(bc11_translator::new),
        Some("blocks") => Execution::Blocks,
        Some("general") => Execution::General,
        _ => bail!(
            "{VARIABLE} is `{}`: choose translate, translate-all, blocks or general",
            name.display()
        ),
    };
    execution.use_for_new_machines();
    Ok(())
}
