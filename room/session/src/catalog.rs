//! DEC's devices by address and by SIMH's name, so that a missing one can be named.

use std::ops::Range;

/// A device that a program or a command file may ask for.
pub(crate) struct Entry {
    /// SIMH's names for it, with spaces between.
    names: &'static str,
    pub(crate) title: &'static str,
    registers: Range<u16>,
    /// Whether it can be fitted, under its first name.
    is_emulated: bool,
}

const fn lacking(names: &'static str, title: &'static str, first: u16, bytes: u16) -> Entry {
    Entry {
        names,
        title,
        registers: first..first + bytes,
        is_emulated: false,
    }
}

const fn emulated(names: &'static str, title: &'static str, first: u16, bytes: u16) -> Entry {
    Entry {
        is_emulated: true,
        ..lacking(names, title, first, bytes)
    }
}

/// Those whose addresses float have none here.
static DEVICES: &[Entry] = &[
    emulated("dz", "DZ11 terminal lines", 0o160100, 0o40),
    emulated("rq", "MSCP disk controller", 0o172150, 4),
    emulated("tu", "TM03 magtape", 0o172440, 0o40),
    emulated("tm", "TM11 or TS11 magtape", 0o172520, 0o14),
    emulated("pclk", "KW11-P programmable clock", 0o172540, 6),
    emulated("dci", "DC11 terminal lines", 0o174000, 0o200),
    emulated("rl", "RL11 disk controller", 0o174400, 0o12),
    emulated("tq", "TMSCP tape controller", 0o174500, 4),
    emulated("dli", "DL11 terminal lines", 0o176500, 0o200),
    emulated("rp", "RH11 or RH70 disk controller", 0o176700, 0o54),
    emulated("rx", "RX11 or RX211 floppy controller", 0o177170, 4),
    emulated("rk", "RK11 disk controller", 0o177400, 0o20),
    emulated("lpt", "LP11 line printer", 0o177514, 4),
    emulated("clk", "KW11-L line clock", 0o177546, 2),
    emulated("ptr", "paper tape reader", 0o177550, 4),
    emulated("ptp", "paper tape punch", 0o177554, 4),
    lacking("dh", "DH11 terminal lines", 0o160020, 0o20),
    lacking("ch", "CH11 Chaosnet interface", 0o164140, 0o20),
    lacking("kg", "KG11 checksum unit", 0o170700, 0o10),
    lacking("vt", "VT11 graphics display", 0o172000, 0o40),
    lacking("rs", "RS03 or RS04 fixed-head disk", 0o172040, 0o40),
    lacking("xq xqb", "DEQNA Ethernet interface", 0o174440, 0o40),
    lacking("xu xub", "DEUNA Ethernet interface", 0o174510, 0o10),
    lacking("td tdc", "TU58 cartridge tape", 0, 0),
    lacking("cr", "CR11 card reader", 0o177160, 0o10),
    lacking("ke", "KE11 arithmetic element", 0o177300, 0o20),
    lacking("tc", "TC11 DECtape", 0o177340, 0o12),
    lacking("hk", "RK611 disk controller", 0o177440, 0o20),
    lacking("rc", "RC11 fixed-head disk", 0, 0),
    lacking("rf", "RF11 fixed-head disk", 0o177460, 0o20),
    lacking("ta", "TA11 cassette", 0o177500, 4),
    lacking("rr rpr", "RP11 disk controller", 0, 0),
    lacking("rqb rqc rqd", "second MSCP disk controller", 0, 0),
    lacking("vh", "DHU11 or DHV11 terminal lines", 0, 0),
    lacking("dmc dmp dup dpv kdp kmc", "synchronous network line", 0, 0),
    lacking("ng dly daz tv", "graphics display of that kind", 0, 0),
    lacking("uca ucb mb", "interface of that kind", 0, 0),
];

/// The device of this name in lower case, if it is one that cannot be fitted.
pub(crate) fn lacking_named(name: &str) -> Option<&'static Entry> {
    let mut lacking = DEVICES.iter().filter(|entry| !entry.is_emulated);
    lacking.find(|entry| entry.names.split(' ').any(|known| known == name))
}

/// Says what a program wanted at an address of the I/O page where nothing answers.
pub(crate) fn describe_absence(address: u16) -> Option<String> {
    let entry = DEVICES.iter().find(|it| it.registers.contains(&address))?;
    let Entry { names, title, .. } = entry;
    let wanted = format!("The program wants the {title} at {address:06o}");
    Some(if entry.is_emulated {
        format!("{wanted}, which is not fitted: use `--fit {names}`, or `set {names} enabled`.")
    } else {
        format!("{wanted}, which bc11 does not have.")
    })
}
