//! A bare machine, deposits in assembly language, and conditions.

use bc11_debugger::Script;
use bc11_emu::isa::disassemble;
use bc11_screen::{Debuggee, Key, Opening, Settings};

use crate::stepper::{Stepper, bare_machine};
use crate::window::Window;

fn stored(stepper: &Stepper, count: usize) -> Vec<u16> {
    let addresses = (0o1000..).step_by(2).take(count);
    addresses
        .map(|address| stepper.debuggee.machine().peek(address).unwrap())
        .collect()
}

#[test]
fn whatever_is_disassembled_can_be_deposited() {
    let mut stepper = Stepper::new(bare_machine(), 0);
    for word in (0..0o400).chain((0o400..=u16::MAX).step_by(7)) {
        let words = [word, stepper.random.u16(..), stepper.random.u16(..)];
        let line = disassemble(0o1000, |address| {
            words.get(usize::from(address - 0o1000) / 2).copied()
        });
        let answer = stepper.obey(&format!("d 1000 {line}"));
        assert_eq!(
            stored(&stepper, line.words.len()),
            line.words,
            "{line}: {answer}"
        );
    }
}

#[test]
fn the_other_spellings_are_understood() {
    for (text, words) in [
        ("MOV $10., R1", &[0o012701, 10][..]),
        ("clr @r6; blo .+4; bhis .", &[0o005016, 0o103401, 0o103377]),
        ("cmpb #'A,@(r0)", &[0o122770, 0o101, 0]),
        ("sys 4; .word -1, .", &[0o104404, 0o177777, 0o1002]),
    ] {
        let mut stepper = Stepper::new(bare_machine(), 0);
        let answer = stepper.obey(&format!("d 1000 {text}"));
        assert_eq!(stored(&stepper, words.len()), words, "{answer}");
    }
}

#[test]
fn a_mistake_is_named_and_changes_nothing() {
    for (command, cause) in [
        (
            "d 1000 nop; move r0,r1",
            "in `move r0,r1`: `move` is no instruction",
        ),
        ("d 1000 mov r0", "`mov` takes other operands"),
        ("d 1000 br 7000", "out of reach"),
        ("d 1000 clr (r9)", "`r9` is no register"),
        ("d 1000 clr (r1", "a `)` is missing"),
        ("d 1000 clr @@r1", "no number or register"),
        ("d 1000 mov #,r1", "an operand is missing"),
        ("d 1000 mov #r1,r1", "`r1` is no number or name"),
        ("d r0 nop", "a register takes a number"),
        ("b 1000 if", "is no comparison"),
        ("b 1000 if r0 = 1", "`r0 = 1` is no comparison"),
        ("w 1000 if r0 == 9", "`9` is not octal"),
    ] {
        let mut stepper = Stepper::new(bare_machine(), 0);
        let answer = stepper.obey(command);
        assert!(answer.contains(cause), "{command}: {answer}");
        assert_eq!(stored(&stepper, 1), [0]);
        assert_eq!(stepper.obey("break"), "no breakpoints or watchpoints");
    }
}

#[test]
fn a_condition_decides_whether_to_stop() {
    for (point, r0) in [
        ("b 1006 if r0 == 12.", 12),
        ("b 1006 if r0>=5 && r0&3 == 0", 8),
        ("b 1006 if r0 == -1 || @2000 > 6", 7),
        ("b 1006 if @r1+2 == 3", 3),
        ("b 1006 if ps & 10 != 0", 0o100000),
        ("b 1006 if @170000 == 0 || r0 == 2", 2), // nothing answers there
        ("w 2000 if r0 == 4", 4),
    ] {
        let mut stepper = Stepper::new(bare_machine(), 0);
        stepper.obey("d 1000 inc r0; mov r0,2000; br 1000\nd pc 1000\nd r1 1776");
        let answer = stepper.obey(&format!("{point}\nc"));
        assert_eq!(
            stepper.debuggee.machine().register(0),
            r0,
            "{point}: {answer}"
        );
    }
}

#[test]
fn a_script_tells_an_operand_from_a_comment() {
    let mut debuggee = Debuggee::owning(Box::new(bare_machine()));
    let script = "d 1000 mov #5,@#2000 # a comment\nd 1006 7 #another";
    debuggee.set_script(Script::parse("script", script).unwrap());
    while let Some(effect) = debuggee.execute_script() {
        effect.unwrap();
    }
    let words = [0o1000, 0o1002, 0o1004, 0o1006].map(|at| debuggee.machine().peek(at).unwrap());
    assert_eq!(words, [0o012737, 5, 0o2000, 7]);
}

#[test]
fn a_program_is_toggled_into_a_bare_machine() {
    let debuggee = Debuggee::owning(Box::new(bare_machine()));
    let mut window = Window::new(debuggee, &Settings::default(), Opening::Bare);
    window.wait_for("The machine is empty and halted.");
    assert_eq!(window.room.session().machine().instructions(), 0);
    window.press(&[Key::F(7)]);
    // movb #'*,@#177566; br .
    window.send("1000l112737d52d177566d777d1000ls");
    window.wait_until(|window| window.room.transcript().contains('*'));
}
