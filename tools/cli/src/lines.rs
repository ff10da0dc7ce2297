//! `--lines`, which fits terminal lines beside the console.

use std::str::FromStr;

use anyhow::{Context, Error, Result, bail};
use bc11_emu::Machine;
use bc11_emu::devices::DeviceKind;

const DEVICES: [(&str, DeviceKind); 3] = [
    ("dz", DeviceKind::DZ11),
    ("dc", DeviceKind::DC11),
    ("dl", DeviceKind::DL11),
];

/// A device, and how many lines it is to have if not its usual number.
#[derive(Clone, Copy)]
pub(crate) struct Lines(DeviceKind, Option<usize>);

impl Lines {
    pub(crate) const USUAL: Self = Self(DeviceKind::DZ11, None);

    pub(crate) fn fit(self, machine: &mut Machine) -> Result<()> {
        let Self(device, count) = self;
        machine.refit(machine.config().with_device(device, true))?;
        if let Some(count) = count {
            machine.devices_mut().set_line_count(device, count);
        }
        Ok(())
    }
}

impl FromStr for Lines {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let text = text.to_ascii_lowercase();
        let (name, count) = (text.split_once(':')).map_or((&*text, None), |(a, b)| (a, Some(b)));
        let is_named = |(known, _): &&(&str, _)| *known == name.trim_end_matches("11");
        let &(_, device) = (DEVICES.iter().find(is_named))
            .context("expected dz, dc or dl, perhaps with a number of lines, as in dz:16")?;
        let most = device.most_lines();
        match count.map(str::parse) {
            None => Ok(Self(device, None)),
            Some(Ok(count)) if (1..=most).contains(&count) => Ok(Self(device, Some(count))),
            _ => bail!("the {device} can have from 1 to {most} lines"),
        }
    }
}
