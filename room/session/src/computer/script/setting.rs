//! The `set` command.

use bc11_emu::devices::{DeviceKind, DriveType};
use bc11_emu::{Config, Model};

use super::location::octal;
use super::target::{Target, goes_on_without, has_lines, lacks, listen_requests};
use super::words::{Switches, decimal, expand, first_word, unquoted};
use crate::computer::drives::Drive;
use crate::computer::medium::drive_type_named;
use crate::{Computer, Error, ListenRequest};

/// What `set` takes besides a device.
const SUBJECTS: &str = "console environment on noon throttle nothrottle quiet noquiet verify \
    noverify verbose noverbose message nomessage asynch noasynch nolog nodebug notelnet prompt \
    log debug telnet remote noremote realcons clocks timer default runlimit norunlimit \
    noautosize autosize video idle noidle";

pub(super) enum Setting {
    Cpu(CpuOption),
    Fit(DeviceKind, bool),
    /// SIMH has most devices from the start, so naming one fits it if its place is free.
    Mention(DeviceKind),
    Lines(DeviceKind, usize),
    Address(DeviceKind, u16),
    Vector(DeviceKind, u16),
    Type(Drive, Option<DriveType>),
    Lock(Drive, bool),
    Hertz(u8),
    EightBit(bool),
    Listen(ListenRequest),
    Variable {
        name: String,
        value: String,
        is_expression: bool,
    },
    TrapErrors(bool),
    Warning(String),
}

#[derive(Clone, Copy)]
pub(super) enum CpuOption {
    Model(Model),
    Memory(u32),
    FloatingPoint(bool),
}

pub(super) fn parse(text: &str) -> Result<Vec<Setting>, String> {
    let mut switches = Switches::default();
    let (subject, rest) = first_word(switches.take(text));
    let rest = switches.take(rest);
    let target = match (Target::parse(subject), expand(subject, SUBJECTS)) {
        (Ok(target), _) => target,
        (_, Some("environment")) => return variable(rest, switches),
        (_, Some(subject)) => return Ok(general(subject, rest)),
        (Err(_), _) if subject.is_empty() => return Err("what to set is missing".into()),
        // What is not there is as good as disabled.
        _ if rest.len() >= 3 && expand(rest, "disabled").is_some() => return Ok(Vec::new()),
        (Err(cause), _) => return Err(cause),
    };
    let options = rest
        .split('#')
        .next()
        .unwrap_or_default()
        .to_ascii_lowercase();
    let options = options.replace(" =", "=").replace("= ", "=");
    let options = options.split([',', ' ', '\t']).filter(|it| !it.is_empty());
    if options.clone().next().is_none() {
        return Err("the setting is missing".into());
    }
    // One warning will do for all of a device's units.
    let device_name = subject
        .trim_end_matches(|it: char| it.is_ascii_digit())
        .to_ascii_lowercase();
    let mut settings = Vec::new();
    for option in options {
        let (name, value) = option.split_once('=').unwrap_or((option, ""));
        let is_known = match target {
            Target::Cpu => cpu(name, &mut settings)?,
            Target::Device(kind, unit) => device(kind, unit, name, value, &mut settings)?,
            Target::Screen if matches!(name, "7b" | "7p" | "8b") => {
                settings.push(Setting::EightBit(name == "8b"));
                true
            }
            Target::Keyboard => matches!(name, "7b" | "8b"),
            Target::Screen => false,
            Target::Adapter => true,
            Target::Lacking(title) => {
                if expand(name, "disabled").is_none() {
                    settings.push(Setting::Warning(goes_on_without(title)));
                }
                true
            }
        };
        if !is_known {
            settings.push(ignored(&format!("{device_name} {name}")));
        }
    }
    Ok(settings)
}

fn ignored(what: &str) -> Setting {
    Setting::Warning(format!("`set {what}` has no effect in bc11"))
}

fn general(subject: &str, rest: &str) -> Vec<Setting> {
    let telnet = |address: &str| listen_requests(None, address).pop().map(Setting::Listen);
    match subject {
        "on" | "noon" => vec![Setting::TrapErrors(subject == "on")],
        "telnet" => telnet(rest).into_iter().collect(),
        "console" => (rest.split(',').map(str::trim))
            .filter_map(|option| {
                let (name, value) = option.split_once(['=', ' ']).unwrap_or((option, ""));
                match expand(name, "telnet notelnet nolog nodebug") {
                    Some("telnet") => telnet(value),
                    Some(_) => None,
                    None => Some(ignored(&format!("console {}", name.to_ascii_lowercase()))),
                }
            })
            .collect(),
        "throttle" => vec![Setting::Warning(
            "`set throttle` has no effect in bc11: use --speed".into(),
        )],
        "log" | "debug" | "remote" | "realcons" | "runlimit" | "default" => vec![ignored(subject)],
        // These concern only SIMH's own messages and timing.
        _ => Vec::new(),
    }
}

fn variable(text: &str, switches: Switches) -> Result<Vec<Setting>, String> {
    let prompt = super::words::quoted(text).filter(|_| switches.has(b'p'));
    let text = prompt.map_or(text, |(_, rest)| rest);
    let (name, value) = unquoted(text).split_once('=').unwrap_or((text, ""));
    if name.is_empty() {
        return Err("the variable's name is missing".into());
    }
    let mut settings = vec![Setting::Variable {
        name: name.trim().to_ascii_uppercase(),
        value: if switches.has(b's') {
            unquoted(value)
        } else {
            value
        }
        .into(),
        is_expression: switches.has(b'a'),
    }];
    settings.extend(prompt.map(|(prompt, _)| {
        Setting::Warning(format!(
            "`{prompt}` is not asked, and the answer is `{value}`"
        ))
    }));
    Ok(settings)
}

/// Says whether the option is one that we have.
fn cpu(name: &str, settings: &mut Vec<Setting>) -> Result<bool, String> {
    let size = |suffix, unit: u32| {
        let number = name.trim_end_matches('b').strip_suffix(suffix)?;
        number.parse::<u32>().ok()?.checked_mul(unit)
    };
    let option = match name {
        "fpp" | "fis" => CpuOption::FloatingPoint(true),
        "nofpp" | "nofis" => CpuOption::FloatingPoint(false),
        "idle" | "noidle" | "eis" | "mmu" | "nocis" | "autoconfig" | "noautoconfig" | "oct"
        | "octal" | "nobevent" | "bevent" => return Ok(true),
        "u18" => CpuOption::Model(Model::PDP11_45),
        "urh11" | "urh70" => CpuOption::Model(Model::PDP11_70),
        "q22" => CpuOption::Model(Model::PDP11_73),
        _ if name.starts_with("11/") => CpuOption::Model(model(name, settings)?),
        _ if name.starts_with(|first: char| first.is_ascii_digit()) => {
            let bytes = size('k', 1 << 10).or(size('m', 1 << 20));
            CpuOption::Memory(bytes.ok_or(format!("`{name}` is no model or memory size"))?)
        }
        _ => return Ok(false),
    };
    settings.push(Setting::Cpu(option));
    Ok(true)
}

/// A model that we lack is replaced by the nearest that can run its software.
fn model(name: &str, settings: &mut Vec<Setting>) -> Result<Model, String> {
    let nearest = match name {
        "11/23+" => return Ok(Model::PDP11_23),
        "11/35" => return Ok(Model::PDP11_40),
        "11/50" | "11/55" => return Ok(Model::PDP11_45),
        "11/04" | "11/05" | "11/10" | "11/15" => Model::PDP11_20,
        "11/03" => Model::PDP11_23,
        "11/60" => Model::PDP11_34,
        "11/24" | "11/44" | "11/84" | "11/94" => Model::PDP11_70,
        "11/53" | "11/73b" | "11/83" | "11/93" => Model::PDP11_73,
        _ => return name.parse::<Model>().map_err(|error| error.to_string()),
    };
    let warning = format!("{}, so this is an {nearest}", lacks(name));
    settings.push(Setting::Warning(warning));
    Ok(nearest)
}

/// Says whether the option is one that we have.
fn device(
    kind: DeviceKind,
    unit: Option<usize>,
    name: &str,
    value: &str,
    settings: &mut Vec<Setting>,
) -> Result<bool, String> {
    const OPTIONS: &str = "enabled disabled writeenabled locked writelocked protect lines address \
        vector autosize noautosize autoconfigure badblock format rauser single double 50hz 60hz \
        7b 7p 8b nodebug nolog tk50";
    let drive = Target::Device(kind, unit).drive();
    let option = expand(name, OPTIONS).unwrap_or_default();
    let type_name = match option {
        "single" => "rx01",
        "double" => "rx02",
        _ if name == "rm02" => "rm03",
        _ if name == "cdrom" => "rrd40",
        _ => name,
    };
    let named = drive_type_named(type_name).filter(|it| kind.drive_types().contains(it));
    let setting = match (option, drive) {
        ("disabled", Some(_)) if unit.is_some() => return Ok(true),
        ("enabled" | "disabled", _) => Setting::Fit(kind, option == "enabled"),
        (_, Some(drive)) if named.is_some() => Setting::Type(drive, named),
        ("autosize", Some(drive)) => Setting::Type(drive, None),
        ("rauser", Some(drive)) => {
            let bytes = decimal(value)?.saturating_mul(1_000_000);
            let types = kind.drive_types();
            let holds = types.iter().find(|it| it.capacity() as u64 >= bytes);
            Setting::Type(drive, holds.or(types.last()).copied())
        }
        ("writeenabled", Some(drive)) => Setting::Lock(drive, false),
        ("locked" | "writelocked" | "protect", Some(drive)) => Setting::Lock(drive, true),
        ("format", _) => return super::command::check_format(value).map(|()| true),
        ("lines", _) if has_lines(kind) => Setting::Lines(kind, decimal(value)?.min(64) as usize),
        // SIMH takes any width of address, and keeps the place in the I/O page.
        ("address", _) => Setting::Address(kind, octal(value, 22)? as u16 | 0o160000),
        ("vector", _) => Setting::Vector(kind, octal(value, 9)? as u16),
        ("50hz", _) => Setting::Hertz(50),
        ("60hz", _) => Setting::Hertz(60),
        ("", _) => return Ok(false),
        // These ask for what is always so.
        _ => Setting::Mention(kind),
    };
    if !matches!(setting, Setting::Fit(..)) {
        settings.push(Setting::Mention(kind));
    }
    settings.push(setting);
    Ok(true)
}

impl Computer {
    pub(super) fn apply(&mut self, setting: Setting) -> Result<(), super::Failure> {
        let devices = self.machine.devices_mut();
        match setting {
            Setting::Cpu(option) => self.set_cpu(option)?,
            Setting::Fit(kind, true) => self.enable(kind)?,
            Setting::Fit(kind, false) => self.fit(kind, false)?,
            Setting::Mention(kind) => {
                let config = self.machine.config();
                let mut rivals = DeviceKind::ALL
                    .iter()
                    .filter(|it| it.address() == kind.address());
                let is_in_way = |&it| it != DeviceKind::SECOND_LINE && config.has_device(it);
                if !kind.is_standard() && !rivals.any(is_in_way) {
                    self.enable(kind)?;
                }
            }
            Setting::Lines(kind, count) => {
                devices.set_line_count(kind, count);
                let most = kind.most_lines();
                if count > most {
                    self.warn(format!("the {kind} has at most {most} lines"));
                }
            }
            Setting::Address(kind, address) => {
                if devices.address(kind) != address && !devices.set_address(kind, address) {
                    self.warn(format!("the {kind} stays at its usual address"));
                }
            }
            Setting::Vector(kind, vector) => {
                if !devices.set_vector(kind, vector) && devices.vector(kind) != vector {
                    self.warn(format!("the {kind} keeps its usual vector"));
                }
            }
            Setting::Type(place, drive) => self.script().options_of(place).drive = drive,
            Setting::Lock(place, is_locked) => {
                if let Some(pack) = devices.pack_in_mut(place.device, place.unit) {
                    pack.set_write_locked(is_locked);
                }
                self.script().options_of(place).is_locked = is_locked;
            }
            Setting::Hertz(hertz) => devices.clock.set_hertz(hertz),
            Setting::EightBit(is_on) => self.eight_bit = is_on,
            Setting::Listen(request) => self.listen(request),
            Setting::Variable {
                name,
                mut value,
                is_expression,
            } => {
                if is_expression {
                    value = self.evaluate(&value, false)?.to_string();
                }
                self.script().variables.set(name, value)?;
            }
            Setting::TrapErrors(is_on) => self.script().frame().traps_errors = is_on,
            Setting::Warning(warning) => self.warn(warning),
        }
        Ok(())
    }

    /// Fits a device as SIMH has it. That has no second line, which would take the first of the
    /// floating vectors, and all the lines that a multiplexer can have.
    pub(super) fn enable(&mut self, kind: DeviceKind) -> Result<(), Error> {
        if self.machine.config().has_device(kind) {
            return Ok(());
        }
        self.fit(kind, true)?;
        if has_lines(kind) {
            self.fit(DeviceKind::SECOND_LINE, false)?;
            let devices = self.machine.devices_mut();
            devices.set_line_count(kind, kind.most_lines());
        }
        Ok(())
    }

    /// The registers stay as they were.
    fn set_cpu(&mut self, option: CpuOption) -> Result<(), Error> {
        let old = self.machine.config();
        let config = match option {
            CpuOption::Model(model) if old.memory == old.model.max_memory() => Config::new(model),
            CpuOption::Model(model) => {
                Config::new(model).with_memory(old.memory.min(model.max_memory()))
            }
            // SIMH's largest sizes count the I/O page.
            CpuOption::Memory(bytes) => old.with_memory(bytes.min(old.model.max_memory())),
            CpuOption::FloatingPoint(fitted) => old.with_floating_point(fitted),
        };
        let (psw, registers) = (self.machine.psw(), self.machine.registers());
        self.refit(config.with_devices_of(old))?;
        self.machine.set_psw(psw);
        for (number, value) in registers.into_iter().enumerate() {
            self.machine.set_register(number, value);
        }
        Ok(())
    }
}
