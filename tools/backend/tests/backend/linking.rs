//! What a module asks of the linker is done, or else refused or warned of.

use bc11_backend::{Layout, Options, compile};
use bc11_emu::Model;
use bc11_emu::symbols::Section;

use crate::harness::{Run, options};

const MAIN: &str = "define void @main() {\nret void\n}";

#[test]
fn an_alias_is_another_name_for_its_target() {
    let ir = "@r = global i16 0\n@table = global ptr @third\n\
              define void @first() {\n%p = load ptr, ptr @table\n%a = call i16 %p(i16 1)\n\
              %b = call i16 @second(i16 %a)\nstore i16 %b, ptr @result\nret void\n}\n\
              @main = unnamed_addr alias void (), ptr @first\n@result = alias i16, ptr @r\n\
              @third = alias i16 (i16), ptr @second\n@second = alias i16 (i16), ptr @add\n\
              define i16 @add(i16 %a) {\n%b = add i16 %a, 20\nret i16 %b\n}";
    let run = Run::try_of(ir, Model::PDP11_70).unwrap();
    assert_eq!(run.variable("r"), [41, 0]);
    let symbols = &run.program.symbols;
    let main = symbols.named("main").unwrap();
    let shown = symbols.containing(Section::Text, main.address).unwrap();
    assert_eq!((shown.name.as_str(), shown.stack), ("first", main.stack));
}

#[test]
fn any_constant_expression_of_addresses_is_computed() {
    type Value = fn(u32, u32) -> u32;
    let cases: [(&str, &str, Value); 9] = [
        ("i32", "ptrtoint (ptr @a to i32)", |a, _| a),
        ("i8", "ptrtoint (ptr @a to i8)", |a, _| a & 0xff),
        ("i16", "ptrtoaddr (ptr @b to i16)", |_, b| b),
        ("i16", "xor (i16 A, i16 -1)", |a, _| a ^ 0xffff),
        ("i16", "xor (i16 A, i16 B)", |a, b| a ^ b),
        ("i16", "sub nsw (i16 A, i16 B)", |a, b| {
            a.wrapping_sub(b) & 0xffff
        }),
        (
            "i32",
            "add (i32 ptrtoint (ptr @a to i32), i32 131071)",
            |a, _| a + 131_071,
        ),
        ("i8", "trunc (i16 sub (i16 0, i16 B) to i8)", |_, b| {
            b.wrapping_neg() & 0xff
        }),
        ("ptr", "getelementptr (i16, ptr @a, i16 B)", |a, b| {
            a + 2 * b
        }),
    ];
    for (ty, constant, value) in cases {
        let constant = constant
            .replace('A', "ptrtoint (ptr @a to i16)")
            .replace('B', "ptrtoint (ptr @b to i16)");
        let ir = format!(
            "@a = global i16 1\n@b = global i16 2\n@r = global i32 0\n\
             @llvm.used = appending global [2 x ptr] [ptr @a, ptr @b], section \"llvm.metadata\"\n\
             define void @main() {{\nbr label %next\nnext:\n%v = phi {ty} [ {constant}, %0 ]\n\
             store {ty} %v, ptr @r\nret void\n}}"
        );
        let run = Run::try_of(&ir, Model::PDP11_70).expect(&constant);
        let [a, b] = ["a", "b"].map(|name| run.program.symbols.named(name).unwrap().address.into());
        assert_eq!(run.variable("r"), value(a, b).to_le_bytes(), "{constant}");
    }
}

#[test]
fn assembly_is_read_as_either_llvm_writes_it() {
    let lines = [".ifdef pdp11", "main: mov #7, r", "rts pc", ".endif"];
    let each = |prefix| lines.map(|line| format!("{prefix}\"{line}\"\n")).concat();
    for assembly in [
        each("module asm "),
        format!("module asm\n{}", each("    ")),
        format!(
            "module asm(target_features: \"+a,-b\", target_cpu: \"c\")\n{}",
            each("    ")
        ),
    ] {
        let run = Run::try_of(&format!("{assembly}\n@r = global i16 0"), Model::PDP11_70);
        assert_eq!(run.expect(&assembly).variable("r"), [7, 0]);
    }
}

#[test]
fn a_table_of_vectors_goes_at_zero_and_the_code_stays_clear_of_the_others() {
    let table = "@table = constant <{ [4 x i8], ptr, i16 }> \
                 <{ [4 x i8] zeroinitializer, ptr @handler, i16 224 }>, section \".vectors\", align 2";
    let ir = format!("{table}\n{MAIN}\ndefine i16 @handler() {{\nret i16 1\n}}");
    let mut options = options();
    options.vectors_at_zero = true;
    let program = compile(&ir, &options).unwrap();
    let [low, high] = program
        .symbols
        .named("handler")
        .unwrap()
        .address
        .to_le_bytes();
    assert_eq!((program.text_address, program.entry), (0, 0o1000));
    assert_eq!(program.text[..8], [0, 0, 0, 0, low, high, 224, 0]);
    assert!(program.text[8..0o1000].iter().all(|&byte| byte == 0));
    assert_eq!(compile(MAIN, &options).unwrap().text_address, 0o1000);
    let split = compile(&ir, &Options::new(Layout::Split)).unwrap_err();
    assert!(split.to_string().contains("separate I and D"), "{split}");
}

#[test]
fn a_section_that_means_nothing_is_warned_of() {
    for (item, warns) in [
        ("@g = global i16 1, section \".vector_table\"", true),
        ("@g = global i16 1, section \".database\"", true),
        ("@g = global i16 1, section \".data.g\"", false),
        ("define void @g() section \".boot\" {\nret void\n}", true),
        (
            "define void @g() section \".text.hot\" {\nret void\n}",
            false,
        ),
    ] {
        let warnings = compile(&format!("{MAIN}\n{item}"), &options())
            .unwrap()
            .warnings;
        assert_eq!(warnings.concat().contains("`g`"), warns, "{item}");
    }
}

#[test]
fn what_cannot_go_where_it_asks_is_refused() {
    let vectors = |name| format!("@{name} = global i16 1, section \".vectors\"\n");
    let guarded = |text| format!("module asm \".ifdef pdp11\\0A{text}\\0A.endif\"\n");
    for (items, cause) in [
        (vectors("a") + &vectors("b"), "shares `.vectors`"),
        (
            vectors("a") + &guarded(".section .vectors"),
            "shares `.vectors`",
        ),
        (
            "define void @g() section \".vectors\" {\nret void\n}".into(),
            "a function in",
        ),
        (
            "@g = global ptr @main, section \".init_array.5\"".into(),
            "nothing would call",
        ),
        (guarded(".org 512"), "fixed addresses"),
        ("module asm \".section .vectors\"".into(), "`.ifdef pdp11`"),
        ("module asm \".word 1, 2\"".into(), "`.ifdef pdp11`"),
        (
            "@g = global i8 ptrtoint (ptr @main to i8)".into(),
            "an initial value",
        ),
        (
            "@a = alias i8, ptr @b\n@b = alias i8, ptr @a".into(),
            "its own alias",
        ),
        (
            "@a = alias i8, getelementptr (i8, ptr @main, i16 1)".into(),
            "the alias `a`",
        ),
    ] {
        let error = compile(&format!("{MAIN}\n{items}"), &options()).expect_err(&items);
        assert!(error.to_string().contains(cause), "{items}: {error}");
    }
}

#[test]
fn a_volatile_copy_makes_every_access() {
    let copy =
        "call void @llvm.memcpy.p0.p0.i16(ptr align 2 @to, ptr align 2 @from, i16 2, i1 true)";
    let ir = format!(
        "@to = global i16 0\n@from = global i16 1\ndefine void @main() {{\n{copy}\n{copy}\nret void\n}}"
    );
    let mut options = options();
    options.dump.push("frame".into());
    let listing = compile(&ir, &options).unwrap().listing;
    assert_eq!(listing.matches("from").count(), 2, "{listing}");
}
