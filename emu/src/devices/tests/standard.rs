//! The devices that every machine has unless it is told otherwise.

use super::*;

#[test]
fn a_line_holds_each_byte_until_the_last_is_read() {
    for (status, vector) in [(0o177560, 0o60), (0o176500, 0o300)] {
        let mut bench = Bench::new();
        let Devices {
            console,
            second_line,
            ..
        } = bench.devices();
        let line = if vector == 0o60 { console } else { second_line };
        line.send(b"a\xff");
        line.send_break();
        bench.set(status, ENABLE);
        for expected in [0o120000, 0o141, 0o377] {
            assert_eq!(bench.wait(), Some(vector));
            assert_eq!(bench.wait(), None, "one interrupt for each byte");
            assert_eq!(bench.read(status + 2), expected);
            assert_eq!(bench.peek(status), ENABLE);
        }
        assert_eq!(bench.wait(), None);
    }
}

#[test]
fn a_reset_loses_no_input() {
    let mut bench = Bench::new();
    bench.devices().console.send(b"x");
    bench.wait();
    bench.0.reset();
    assert_eq!(bench.peek(0o177560), 0);
    bench.wait();
    assert_eq!(bench.read(0o177562), b'x'.into());
}

#[test]
fn a_transmitter_takes_its_character_time_and_waits_for_the_host() {
    let mut bench = Bench::new();
    bench.devices().console.set_baud(Some(110));
    bench.devices().console.set_output_limit(2);
    bench.set(0o177564, ENABLE);
    assert_eq!(bench.wait(), Some(0o64), "enabling while done interrupts");
    bench.set(0o177566, 0o207);
    assert_eq!(bench.wait(), Some(0o64));
    assert_eq!(bench.0.now() / MILLISECOND, 100);
    bench.set(0o177566, 0o101);
    assert_eq!(bench.wait(), None);
    assert_eq!(bench.devices().console.take_output(), [0o207, 0o101]);
    assert_eq!(bench.wait(), Some(0o64));
}

#[test]
fn the_clock_ticks_with_the_mains_and_interrupts_only_then() {
    let mut bench = Bench::new();
    assert_eq!(bench.peek(0o177546), DONE);
    bench.set(0o177546, 0);
    assert_eq!(bench.peek(0o177546), 0);
    bench.0.pass_time(17 * MILLISECOND);
    assert_eq!(bench.peek(0o177546), DONE);
    bench.set(0o177546, DONE | ENABLE);
    for _ in 1..60 {
        assert_eq!(bench.wait(), Some(0o100));
    }
    assert_eq!(bench.0.now() / MILLISECOND, 1000);
}

#[test]
fn the_reader_fetches_a_byte_at_a_time_until_the_tape_ends() {
    let mut bench = Bench::new();
    assert_eq!(bench.peek(0o177550), ERROR);
    bench.devices().reader.mount(vec![0o377]);
    for status in [DONE, ERROR] {
        bench.set(0o177550, ENABLE | 1);
        assert_eq!(bench.peek(0o177550), ENABLE | 0o4000);
        assert_eq!(bench.wait(), Some(0o70));
        assert_eq!(bench.peek(0o177550), ENABLE | status);
        assert_eq!(bench.read(0o177552), 0o377);
    }
}

#[test]
fn the_punch_keeps_eight_bits_and_the_printer_seven() {
    let mut bench = Bench::new();
    assert_eq!(bench.peek(0o177514), ERROR | DONE);
    bench.devices().punch.attach();
    bench.devices().printer.attach();
    for (status, vector) in [(0o177554, 0o74), (0o177514, 0o200)] {
        bench.set(status + 2, 0o301);
        bench.set(status, ENABLE);
        assert_eq!(bench.peek(status), ENABLE);
        assert_eq!(bench.wait(), Some(vector));
    }
    assert_eq!(bench.devices().punch.take_output(), [0o301]);
    assert_eq!(bench.devices().printer.take_output(), [0o101]);
}

#[test]
fn an_rk_transfer_crosses_tracks_and_reads_zeros_past_a_short_image() {
    let mut bench = Bench::with_pack(DriveType::Rk05, 13);
    bench.set(BUFFER + 1024, 0o777);
    assert_eq!(bench.rk(2, 11, 513), 0);
    assert_eq!(
        [0, 512, 1024].map(|at| bench.peek(BUFFER + at)),
        [12, 13, 0]
    );
    let registers = [0o177406, 0o177410, 0o177412].map(|register| bench.peek(register));
    assert_eq!(registers, [0, BUFFER + 1026, 0o22]);
}

#[test]
fn an_rk_write_fills_its_sector_and_is_reported() {
    let mut bench = Bench::with_pack(DriveType::Rk05, 2);
    bench
        .devices()
        .pack_mut(DriveType::Rk05, 0)
        .unwrap()
        .report_writes();
    bench.set(BUFFER, 0o52525);
    assert_eq!(bench.rk(1, 1, 1), 0);
    assert_eq!(
        (bench.rk(3, 1, 256), bench.rk(3, 0, 1)),
        (0, 1),
        "write check"
    );
    let pack = bench.devices().pack_mut(DriveType::Rk05, 0).unwrap();
    assert_eq!(pack.take_writes().pop(), Some(512..1024));
    assert_eq!(pack.image()[510..516], [1, 0, 0x55, 0x55, 0, 0]);
}

#[test]
fn rk_errors_have_their_bits() {
    for (function, disk_address, words, error) in [
        (2, 0o20000, 1, 0o200),             // no such drive
        (2, 203 << 5, 1, 0o100),            // no such cylinder
        (2, 12, 1, 0o40),                   // no such sector
        (2, 202 << 5 | 0o33, 257, 0o40000), // past the end
        (2, 0, 0o40000, 0o2000),            // no such memory
        (1, 0, 1, 0o20000),                 // write-locked
    ] {
        let mut bench = Bench::with_pack(DriveType::Rk05, 1);
        assert_eq!(bench.rk(7, 0, 0), 0);
        assert_eq!(bench.rk(function, disk_address, words), error);
        assert_eq!(bench.peek(0o177404) & 0o140000, 0o140000);
        bench.set(0o177404, 1);
        assert_eq!((bench.peek(0o177402), bench.peek(0o177404)), (0, DONE));
    }
}

#[test]
fn an_rk_seek_interrupts_at_once_and_again_on_arrival() {
    let mut bench = Bench::with_pack(DriveType::Rk05, 1);
    bench.rk(4, 100 << 5, 0);
    assert_eq!(
        (bench.peek(0o177404) & 0o20000, bench.peek(0o177400) & 0o100),
        (0, 0)
    );
    assert_eq!(bench.wait(), Some(0o220));
    assert_eq!(
        (bench.peek(0o177404) & 0o20000, bench.peek(0o177400) & 0o100),
        (0o20000, 0o100)
    );
    assert_eq!(bench.wait(), None);
}

#[test]
fn an_rl_seeks_by_distance_and_stops_at_the_end_of_the_track() {
    let mut bench = Bench::with_pack(DriveType::Rl02, 400);
    assert_eq!(bench.rl(2, 0o13, 0), 0);
    assert_eq!(bench.read(0o174406), 0o235);
    bench.rl(3, 3 << 7 | 0o5, 0);
    bench.rl(3, 1 << 7 | 0o21, 0);
    bench.rl(4, 0, 0);
    assert_eq!(
        [(); 2].map(|()| bench.read(0o174406) >> 6),
        [5, 0],
        "cylinder 2, head 1"
    );
    assert_eq!(
        bench.rl(6, 0, 1),
        0o112000,
        "another track's header is not found"
    );
    assert_eq!(bench.rl(6, 5 << 6 | 39, 129), 0o112000);
    assert_eq!(
        [0, 254, 256].map(|at| bench.peek(BUFFER + at)),
        [240, 240, 0]
    );
    assert_eq!(bench.rl(5, 5 << 6, 1), 0);
    assert_eq!(
        (bench.rl(1, 5 << 6, 1), bench.rl(1, 5 << 6, 2)),
        (0, 0o104000)
    );
}

#[test]
fn an_rl_drive_is_not_ready_from_the_start_of_a_seek_to_its_end() {
    let mut bench = Bench::with_pack(DriveType::Rl01, 1);
    bench.set(0o174404, 1 << 7 | 0o5);
    bench.set(0o174400, ENABLE | 3 << 1);
    assert_eq!(bench.peek(0o174400) & 1, 0);
    assert_eq!((bench.wait(), bench.peek(0o174400) & 1), (Some(0o160), 0));
    bench.0.pass_time(20 * MILLISECOND);
    assert_eq!(bench.peek(0o174400) & 1, 1);
}

#[test]
fn writing_again_and_again_does_not_keep_a_printer_busy() {
    for status in [0o177564, 0o177554, 0o177514] {
        let mut bench = Bench::new();
        // MOV R0,2(R1); TSTB (R1); BPL .-6; HALT, as DEC's FKTA rings its bell.
        for (address, word) in (0o2000..)
            .step_by(2)
            .zip([0o010061, 2, 0o105711, 0o100374, 0])
        {
            bench.set(address, word);
        }
        bench.0.set_register(1, status);
        assert_eq!(bench.run_from(0o2000, 0o340), Stop::Halt, "{status:o}");
    }
}
