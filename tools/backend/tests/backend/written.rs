//! IR written by hand, for what generated programs seldom reach or cannot see.

use bc11_backend::{BLOCK_COUNTS, PASSES, compile};
use bc11_emu::Model;

use crate::harness::{Run, options};

/// Lines that compute the `i32` `%r` from `%a`, which is -30000, and `%b`, which is 7.
const CASES: [(&str, i32); 6] = [
    ("%r = mul i32 %x, %y", -210_000),
    ("%s = ashr i32 %x, 2\n%r = mul i32 %s, -10000", 75_000_000),
    (
        "%c = icmp slt i16 %a, %b\n%s = select i1 %c, i32 %x, i32 9\n%r = mul i32 %s, %x",
        900_000_000,
    ),
    (
        "%t = shl i32 %x, 15\n%s = ashr i32 %t, 16\n%r = mul i32 %s, %y",
        -105_000,
    ),
    (
        "br label %loop\nloop:\n%p = phi i32 [ 1, %entry ], [ %n, %loop ]\n%n = sext i16 %a to i32\n\
         %r = mul i32 %p, %y\n%more = icmp sgt i32 %r, 0\nbr i1 %more, label %loop, label %end\nend:",
        -210_000,
    ),
    (
        "%m = and i32 %x, 268435455\n%r = urem i32 %m, 10000",
        268_405_456 % 10_000,
    ),
];

#[test]
fn narrow_operands_need_no_routine_to_multiply_or_divide() {
    for (lines, expected) in CASES {
        let ir = format!(
            "@a = global i16 -30000\n@b = global i16 7\n@r = global i32 0\n\
             define void @main() {{\nentry:\n%a = load i16, ptr @a\n%b = load i16, ptr @b\n\
             %x = sext i16 %a to i32\n%y = sext i16 %b to i32\n\
             {lines}\nstore i32 %r, ptr @r\nret void\n}}"
        );
        let run = Run::try_of(&ir, Model::PDP11_70).unwrap();
        assert_eq!(run.variable("r"), expected.to_le_bytes(), "{lines}");
        let mut symbols = run.program.symbols.symbols().iter();
        assert!(
            symbols.all(|symbol| !symbol.name.starts_with("__")),
            "{lines}"
        );
    }
}

/// A loop of an `i32` counter, which tests `tested` at the end of each trip, and counts the trips.
fn counted_loop(start: i32, step: i32, tested: &str, test: &str, limit: i32) -> String {
    format!(
        "@r = global i32 0\ndefine void @main() {{\nentry:\nbr label %loop\nloop:\n\
         %i = phi i32 [ {start}, %entry ], [ %next, %loop ]\n%old = load volatile i32, ptr @r\n\
         %new = add i32 %old, 1\nstore volatile i32 %new, ptr @r\n%next = add i32 %i, {step}\n\
         %more = icmp {test} i32 %{tested}, {limit}\nbr i1 %more, label %loop, label %end\n\
         end:\nret void\n}}"
    )
}

#[test]
fn a_wide_counter_is_narrowed_only_while_it_fits_a_word() {
    for (start, step, tested, test, limit, trips) in [
        (0, 1, "next", "ne", 8, 8_i32),
        (0, 1, "next", "ne", 65535, 65535),
        (0, 1, "next", "ne", 65536, 65536),
        (0, 1, "i", "ult", 70000, 70001),
        (8, -1, "next", "sgt", -1, 9),
        (8, -1, "i", "sgt", -3, 12),
        (65000, 500, "next", "slt", 66100, 3),
    ] {
        let ir = counted_loop(start, step, tested, test, limit);
        let run = Run::try_of(&ir, Model::PDP11_70).unwrap();
        assert_eq!(run.variable("r"), trips.to_le_bytes(), "{ir}");
    }
}

#[test]
fn a_short_count_of_a_wide_type_becomes_sob() {
    let mut options = options();
    options.dump.push("link".into());
    let listing = compile(&counted_loop(0, 1, "next", "ne", 8), &options)
        .unwrap()
        .listing;
    let main = listing
        .split("; after link")
        .find(|part| part.starts_with("\nmain:"));
    assert!(main.is_some_and(|main| main.contains("sob")), "{listing}");
}

#[test]
fn blocks_are_counted_and_their_rates_change_no_result() {
    let ir = counted_loop(0, 1, "next", "ne", 1979);
    let mut options = options();
    (options.hot, options.count_blocks) = (vec!["main".into()], true);
    let run = Run::try_with(&ir, &options, Model::PDP11_70).unwrap();
    let (counts, _) = run.variable(BLOCK_COUNTS).as_chunks();
    let counts: Vec<u32> = counts
        .iter()
        .map(|&count| u16::from_le_bytes(count).into())
        .collect();
    assert_eq!((counts[0], counts.iter().max()), (1, Some(&1979)));
    (options.count_blocks, options.block_rates) = (false, counts);
    let run = Run::try_with(&ir, &options, Model::PDP11_70).unwrap();
    assert_eq!(run.variable("r"), 1979_i32.to_le_bytes());
}

#[test]
fn wide_products_and_quotients_go_a_word_at_a_time() {
    let a = 0xcbf2_9ce4_8422_2325_u64;
    for (op, b, expected, most_instructions) in [
        ("mul", 0x100_0000_01b3, a.wrapping_mul(0x100_0000_01b3), 300),
        ("udiv", 10, a / 10, 250),
        ("urem", 1, 0, 1700),
        ("udiv", 40_000, a / 40_000, 900),
        ("urem", 0xffff_fffb, a % 0xffff_fffb, 900),
        ("udiv", 0x1_0000_0001_u64, a / 0x1_0000_0001, 2000),
        ("urem", a - 5, 5_u64, 1200),
    ] {
        let ir = format!(
            "@a = global i64 {}\n@b = global i64 {}\n@r = global i64 1\ndefine void @main() {{\n\
             %a = load i64, ptr @a\n%b = load i64, ptr @b\n%r = {op} i64 %a, %b\n\
             store i64 %r, ptr @r\nret void\n}}",
            a as i64, b as i64
        );
        let run = Run::try_of(&ir, Model::PDP11_70).unwrap();
        assert_eq!(run.variable("r"), expected.to_le_bytes(), "{op} {b}");
        let count = run.machine.instructions();
        assert!(count <= most_instructions, "{op} {b} takes {count}");
    }
}

#[test]
fn each_pass_can_show_its_result() {
    let ir = "define i16 @main(i16 %a) {\n%r = add i16 %a, 1979\nret i16 %r\n}";
    assert_eq!(compile(ir, &options()).unwrap().listing, "");
    for pass in PASSES {
        let mut options = options();
        options.dump.push(pass.into());
        let listing = compile(ir, &options).unwrap().listing;
        let is_shown =
            listing.contains(&format!("; after {pass}\nmain:")) && listing.contains("1979");
        assert!(is_shown, "{listing}");
    }
}

/// Without its mask the index leads into the I/O page, where the load would trap.
#[test]
fn a_load_whose_bits_are_all_shifted_out_keeps_its_address() {
    let ir = "@index = global i16 -6000\n@bytes = global [8 x i8] c\"abcdefgh\"\n\
              define void @main() {\n%i = load i16, ptr @index\n%masked = and i16 %i, 7\n\
              %p = getelementptr i8, ptr @bytes, i16 %masked\n%byte = load i8, ptr %p\n\
              %word = sext i8 %byte to i16\n%high = shl i16 %word, 15\n\
              %low = trunc i16 %high to i8\nstore i8 %low, ptr @bytes\nret void\n}";
    let run = Run::try_of(ir, Model::PDP11_70).unwrap();
    assert_eq!(run.variable("bytes"), b"\0bcdefgh");
}

#[test]
fn an_unnamed_entry_block_takes_the_number_after_any_count_of_parameters() {
    let list = |prefix| {
        (0..12)
            .map(|n| format!("i16 {prefix}{n}"))
            .collect::<Vec<_>>()
            .join(", ")
    };
    let ir = format!(
        "@r = global i16 0\ndefine void @f({}) {{\nbr label %13\n13:\n\
         %14 = phi i16 [ %11, %12 ]\nstore i16 %14, ptr @r\nret void\n}}\n\
         define void @main() {{\ncall void @f({})\nret void\n}}",
        list("%"),
        list("")
    );
    let run = Run::try_of(&ir, Model::PDP11_70).unwrap();
    assert_eq!(run.variable("r"), [11, 0]);
}

#[test]
fn a_constant_address_may_carry_any_flags() {
    for flags in ["", "inbounds", "nusw", "inbounds nuw"] {
        let ir = format!(
            "@bytes = global [3 x i8] c\"abc\"\ndefine void @main() {{\n\
             store i8 45, ptr getelementptr {flags} (i8, ptr @bytes, i16 1)\nret void\n}}"
        );
        let run = Run::try_of(&ir, Model::PDP11_70).unwrap();
        assert_eq!(run.variable("bytes"), b"a-c", "{flags}");
    }
}

/// The fuzzer reaches the later passes only from a seed that compiles.
#[test]
fn the_fuzzers_seed_compiles() {
    let ir = std::fs::read_to_string("../../fuzz/seeds/ir/small.ll").unwrap();
    assert_eq!(
        compile(&ir, &options())
            .err()
            .map(|error| error.to_string()),
        None
    );
}
