//! How much heap the programs leave free, and how much stack they need.

use bc11_emu::Budget;
use bc11_host::{Progress, Session};
use bc11_images::{IMAGES, Image, Program};

use crate::process::{DIALECTS, Process, bc};

/// What the small image has. The others have 8 KB, and may spend the rest on arguments.
const STACK: u16 = 6 * 1024;

#[test]
fn every_image_starts_with_most_of_its_data_space_free() {
    for image in IMAGES {
        for arguments in [&[][..], &["-l"]] {
            let mut process = Process::start(image, arguments);
            process.converse("");
            let (name, free) = (image.name(), process.free_heap());
            // It holds the text of the extended library.
            let least = if name == "bc-modern" { 44 } else { 48 };
            assert!(
                free >= least * 1024,
                "{name} {arguments:?} has {free} bytes"
            );
        }
    }
}

#[test]
fn running_out_of_memory_leaves_the_memory_free() {
    for dialect in DIALECTS {
        let mut process = Process::start(bc(dialect), &[]);
        process.converse("define f(x) {\nauto a[]\na[1] = x\nreturn (f(x * 3))\n}\n");
        process.converse("define g(x) {\nreturn (1 + g(x))\n}\n");
        let free = process.free_heap();
        for line in ["f(1)\n", "g(1)\n"] {
            assert_eq!(process.converse(line).lines().count(), 1);
            let lost = free.saturating_sub(process.free_heap());
            assert!(lost < 1024, "{dialect}: {line} kept {lost} bytes");
        }
    }
}

/// The most stack that `input` uses, and what it printed.
fn stack_used(image: &'static Image, input: &str) -> (u16, String) {
    let mut process = Process::start(image, &["-l"]);
    process.unix.send(input.as_bytes());
    let mut used = 0;
    while process.unix.run(Budget::instructions(1)) == Progress::Running {
        used = used.max(process.unix.machine().register(6).wrapping_neg());
    }
    (used, process.converse(""))
}

#[test]
fn the_deepest_nesting_fits_the_stack() {
    let openings = [
        "(",
        "-(",
        "1+(",
        "2^",
        "x=",
        "f(",
        "f(1,",
        "a[",
        "a[x=",
        "++a[",
        "sqrt(",
        "1+2*3^(",
        "{",
        "if(1)",
        "while(1)",
        "for(1;1;1)",
        "if(1){",
    ];
    for image in IMAGES.iter().filter(|image| image.program() != Program::Dc) {
        for opening in openings {
            let (used, printed) = stack_used(image, &format!("{}\n", opening.repeat(300)));
            let case = format!("{opening} in {}", image.name());
            assert!(printed.contains("too deep"), "{case}: {printed}");
            assert!(used < STACK, "{case} takes {used} bytes");
        }
    }
}

#[test]
fn the_deepest_run_fits_the_stack() {
    // The library and the program call each other as deep as they may, and there print and take a
    // root, both of which recurse on the length of the number.
    let program = "obase = 2\ndefine s(x) {\nx = sqrt(7 ^ 99)\nx\nreturn (c(x))\n}\nc(1)\n";
    let (used, printed) = stack_used(bc("v7"), program);
    assert!(printed.contains("too deep"), "{printed}");
    assert!(used < STACK / 2, "it takes {used} bytes");
}

#[test]
fn memory_that_was_freed_in_small_pieces_holds_a_long_number() {
    let fill = "for(i=0;i<1500;i++)a[i]=7^50\n";
    // Every tenth number stays, and the long one is wanted before the line is over.
    let thin = "define t(){\nfor(j=0;j<i;j++)if(j%10!=0)a[j]=0\nreturn(length((10^9000)^3))\n}\n";
    for dialect in DIALECTS {
        let mut process = Process::start(bc(dialect), &[]);
        process.converse(thin);
        assert!(process.converse(fill).contains("ut of memory"));
        assert_eq!(process.converse("t()\n"), "27001\n", "{dialect}");
        let check = "n=0;for(j=0;j<1000;j++)if(a[j]==7^50)n=n+1;n\n";
        assert_eq!(process.converse(check), "100\n", "{dialect}");
        process.converse(fill);
        let clear = "for(j=0;j<i;j++)a[j]=0\nlength(10^3000)\n";
        assert_eq!(process.converse(clear), "3001\n", "{dialect}");
    }
}

#[test]
fn dc_gathers_its_free_memory_too() {
    let mut process = Process::start(Image::find(Program::Dc, "gnu").unwrap(), &[]);
    process.converse("0si[7 200^li:a li1+dsi 400>f]dsfx\n");
    let thin = "0si[0li:a li1+si 0li:a li2+dsi 400>f]dsfx 10 30000^Zp 2;a 7 200^-p\n";
    assert_eq!(process.converse(thin), "30001\n0\n");
}
