//! The debugger and the views, on a program small enough to follow by hand.

mod debugger;
mod views;

use bc11_emu::Model;
use bc11_emu::formats::{Aout, AoutSymbol, Layout};
use bc11_host::{Console, Unix};

/// Counts three calls deep, prints `ok` and exits, in 20 instructions.
pub(crate) fn program(console: Console) -> Unix {
    #[rustfmt::skip]
    let text: [u16; 18] = [
        0o012700, 3,          // start: mov #3,r0
        0o004767, 0o16,       //        jsr pc,_down
        0o012700, 1,          //        mov #1,r0
        0o104404, 0o46, 3,    //        sys write; _text; 3
        0o005000,             //        clr r0
        0o104401,             //        sys exit
        0o005267, 0o12,       // _down: inc _count
        0o005300,             //        dec r0
        0o001402,             //        beq 1f
        0o004767, 0o177764,   //        jsr pc,_down
        0o000207,             // 1:     rts pc
    ];
    let symbols = [
        ("start", 0o42, 0),
        ("_down", 0o42, 0o26),
        ("_count", 0o43, 0o44),
        ("_text", 0o43, 0o46),
    ];
    let program = Aout {
        layout: Layout::Plain,
        text: text.iter().flat_map(|word| word.to_le_bytes()).collect(),
        data: b"\0\0ok\n\0".into(),
        bss: 0,
        entry: 0,
        symbols: symbols
            .map(|(name, kind, value)| AoutSymbol {
                name: name.into(),
                kind,
                value,
            })
            .into(),
    };
    Unix::new(Model::PDP11_70, &program, &["down"], None, console).unwrap()
}
