//! What holds for every kind of device.

use super::*;

/// NOP; HALT.
const PROGRAM: &[u8] = &[0o240, 0, 0, 0];

fn bootable(drive: DriveType) -> Pack {
    match drive {
        DriveType::Magtape => reel(&[PROGRAM, PROGRAM]),
        DriveType::Rx01 | DriveType::Rx02 => {
            Pack::new(drive, [&vec![0; drive.track_bytes()], PROGRAM].concat()).unwrap()
        }
        _ => Pack::new(drive, PROGRAM.into()).unwrap(),
    }
}

fn until_halted(machine: &mut Machine) {
    assert_eq!(
        machine.run(Budget::time(5 * SECOND)),
        Stop::Halt,
        "{machine:?}"
    );
}

#[test]
fn every_drive_boots_on_every_model_by_deposit_and_from_the_rom() {
    for &kind in DeviceKind::ALL.iter().filter(|kind| kind.has_bootstrap()) {
        let unit = kind.units() - 1;
        for (&model, &drive) in Model::ALL.iter().zip(kind.drive_types().iter().cycle()) {
            let config = Config::new(model)
                .with_memory(16 << 10)
                .with_device(kind, true);
            let mut machine = Machine::new(config.with_device(DeviceKind::BOOT_ROM, true)).unwrap();
            machine
                .devices_mut()
                .insert(kind, unit, bootable(drive))
                .unwrap();
            let dec_name = kind.0.bootstrap.unwrap().dec_name;
            for typed in [None, Some(kind.mnemonic()), Some(dec_name)] {
                machine.memory_mut().fill(0);
                if let Some(name) = typed {
                    machine.boot_from(DeviceKind::BOOT_ROM, 0).unwrap();
                    let keys = format!("xx\r{name}{unit}\r");
                    machine.devices_mut().console.send(keys.as_bytes());
                } else {
                    machine.boot_from(kind, unit as u8).unwrap();
                }
                until_halted(&mut machine);
                let control = kind.address() + kind.0.bootstrap.unwrap().control;
                let registers = [0, 1, 7].map(|number| machine.register(number));
                assert_eq!(
                    registers,
                    [unit as u16, control, 4],
                    "{model} {drive} {typed:?}"
                );
            }
        }
    }
}

#[test]
fn the_rom_asks_again_for_an_empty_drive_or_a_controller_that_is_not_there() {
    let mut bench = Bench::with(DeviceKind::BOOT_ROM);
    bench.0.boot_from(DeviceKind::BOOT_ROM, 0).unwrap();
    bench.devices().console.send(b"rp0\rrk3\r");
    bench.0.run(Budget::time(SECOND));
    let printed = String::from_utf8(bench.devices().console.take_output()).unwrap();
    assert_eq!(printed.matches("Boot which drive").count(), 3, "{printed}");
}

#[test]
fn a_device_answers_only_when_it_is_fitted() {
    for &kind in DeviceKind::ALL {
        let mut bench = Bench::new();
        let config = bench.0.config();
        assert_eq!(config.has_device(kind), kind.is_standard(), "{kind}");
        for fitted in [true, false] {
            let config = config.with_device(kind, true).with_device(kind, fitted);
            bench.0.refit(config).unwrap();
            let answer = bench.0.peek(Bench::physical(kind.address()));
            assert_eq!(answer.is_some(), fitted, "{kind}");
        }
    }
}

#[test]
fn a_device_takes_the_place_of_another_and_the_rest_keep_their_packs() {
    let mut bench = Bench::loaded(Model::PDP11_45, DeviceKind::RH, bootable(DriveType::Rp06));
    let config = Config::new(Model::PDP11_73).with_devices_of(bench.0.config());
    let config = config
        .with_device(DeviceKind::TM11, true)
        .with_device(DeviceKind::TS11, true);
    assert!(!config.has_device(DeviceKind::TM11));
    bench.0.refit(config).unwrap();
    assert_eq!((bench.0.config(), bench.peek(0o1002)), (config, 0o776));
    assert!(bench.devices().pack_in(DeviceKind::RH, 0).is_some());
    let refusal = bench.devices().mount(0, reel(&[])).unwrap_err();
    assert_eq!(refusal.to_string(), "the machine has no TM11");
}

/// The saved bytes stand for the whole state, so this also shows that all of it is saved.
#[test]
fn random_use_never_panics_and_goes_on_alike_after_saving() {
    let mut random = fastrand::Rng::with_seed(11);
    for (&kind, &model) in DeviceKind::ALL.iter().zip(Model::ALL.iter().cycle()) {
        let mut bench = Bench::of(
            Config::new(model)
                .with_memory(0o20000)
                .with_device(kind, true),
        );
        if let Some(&drive) = kind.drive_types().first() {
            bench.devices().insert(kind, 0, bootable(drive)).unwrap();
        }
        for line in bench.devices().lines_mut(kind) {
            line.set_connected(true);
            line.send(b"hello");
        }
        let devices = bench.0.devices();
        let registers = devices.registers(devices.slot_of(kind).unwrap());
        let abuse = |machine: &mut Machine, random: &mut fastrand::Rng| {
            for _ in 0..1500 {
                let value = random.u16(..) & [0o177777, 0o777, 0o77, 0o17][random.usize(..4)];
                _ = machine.poke(Bench::physical(random.u16(registers.clone())), value);
                _ = machine.poke(random.u32(..0o20000), random.u16(..));
                machine.pass_time(random.u64(..SECOND / 8));
                machine.step();
            }
        };
        abuse(&mut bench.0, &mut random);
        let save = |machine: &Machine| postcard::to_stdvec(machine).unwrap();
        let mut restored: Machine = postcard::from_bytes(&save(&bench.0)).unwrap();
        abuse(&mut restored, &mut random.clone());
        abuse(&mut bench.0, &mut random);
        assert!(save(&restored) == save(&bench.0), "{kind}");
    }
}

#[test]
fn the_programmable_clock_counts_repeats_and_stops() {
    let mut bench = Bench::with(DeviceKind::KW11_P);
    let (control, preset, counter) = (0o172540, 0o172542, 0o172544);
    bench.set(preset, 50);
    // 10 kHz, repeating.
    bench.set(control, ENABLE | 0o13);
    bench.0.pass_time(2 * MILLISECOND);
    assert_eq!(bench.peek(counter), 30);
    for ticks in 1..4 {
        assert_eq!(bench.wait(), Some(0o104));
        assert_eq!(bench.0.now() / MILLISECOND, 5 * ticks);
        assert_eq!(bench.read(control), DONE | ENABLE | 0o13);
    }
    // Upwards, once, by single ticks.
    bench.set(control, 0);
    bench.set(preset, !1);
    for (count, status) in [(!0, 0o20), (0, DONE | 0o20)] {
        bench.set(control, 0o60);
        assert_eq!((bench.peek(counter), bench.peek(control)), (count, status));
    }
}
