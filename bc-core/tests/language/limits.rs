//! The engine's limits, and the memory that programs take.

use bc_core::Dialect;

use crate::engine::{Engine, RELENT, STARVE};
use crate::starved;

#[test]
fn deep_nesting_gives_one_message() {
    for dialect in Dialect::ALL {
        for opening in ["(", "{", "- ", "2^", "x=", "a[", "f(", "if(1)", "while(0)"] {
            let input = format!("y=7\n{}1\ny\n", opening.repeat(100_000));
            let ran = Engine::new(&input).run(dialect);
            assert_eq!(ran.output, "7\n", "{} {opening}", dialect.name);
            assert_eq!(ran.errors.lines().count(), 1, "{ran:?}");
            assert!(ran.errors.contains("nested too deeply"), "{ran:?}");
        }
    }
}

#[test]
fn subscripts_that_double_the_code_are_refused() {
    let input = format!("{}0{}\n1\n", "a[".repeat(60), "]++".repeat(60));
    let ran = Engine::new(&input).run(&Dialect::V7);
    assert_eq!(ran.output, "1\n");
    assert!(ran.errors.contains("nested too deeply"), "{ran:?}");
}

#[test]
fn endless_recursion_gives_one_message() {
    for dialect in Dialect::ALL {
        let ran = Engine::new("n=5\ndefine f(n){\nreturn(f(n+1))\n}\nf(0)\nn\n").run(dialect);
        assert_eq!(ran.output, "5\n");
        assert_eq!(ran.errors.matches("ecursion too deep").count(), 1);
    }
}

#[test]
fn the_library_and_the_program_cannot_call_each_other_for_ever() {
    let mut engine =
        Engine::new("scale=2;x=4\ndefine a(x){\n}\ndefine s(x){\nreturn(c(x))\n}\nc(1)\nx;scale\n");
    engine.settings.math_library = true;
    let ran = engine.run(&Dialect::V7);
    assert_eq!(ran.output, "4\n2\n");
    assert_eq!(ran.errors, "bc: stdin:7: recursion too deep\n");
}

/// What `program` prints, and the most bytes by which it makes the heap grow.
fn appetite(program: &str, dialect: &Dialect) -> (String, isize) {
    starved::plan(0..0);
    let ran = Engine::new(&format!("{STARVE}{program}{RELENT}")).run(dialect);
    assert_eq!(ran.errors, "");
    (ran.output, starved::peak())
}

#[test]
fn long_scripts_and_long_lines_take_constant_memory() {
    for dialect in Dialect::ALL {
        for (start, part, end) in [
            ("", "s=s+12\n", "s\n"),
            ("", "s=s+12;", "s\n"),
            ("scale=0;s=(0", "+12", ")/1;s\n"),
            ("", "define f(x){\nreturn(x+12)\n}\ns=f(s)\n", "s\n"),
        ] {
            let [short, long] = [2000, 8000].map(|count| {
                let program = format!("{start}{}{end}", part.repeat(count));
                let (output, bytes) = appetite(&program, dialect);
                assert_eq!(output, format!("{}\n", 12 * count));
                bytes
            });
            assert_eq!(short, long, "{} {part:?}", dialect.name);
        }
    }
}

#[test]
fn a_failure_early_in_a_long_line_abandons_the_rest() {
    let input = format!("x=1/0{};x=5\nx\n", "+1".repeat(5000));
    let ran = Engine::new(&input).run(&Dialect::GNU);
    assert_eq!((&*ran.output, ran.errors.lines().count()), ("0\n", 1));
}

#[test]
fn a_far_element_costs_no_more_than_a_near_one() {
    let [near, far] = [0, 16_777_215].map(|at| {
        let (output, bytes) = appetite(&format!("a[{at:08}]=1;a[{at:08}]\n"), &Dialect::GNU);
        assert_eq!(output, "1\n");
        bytes
    });
    assert_eq!(near, far);
}

#[test]
fn elements_far_apart_cost_little_more_than_neighbours() {
    let cost = |stride| {
        let program = format!("for(i=0;i<5000;i++)a[i*{stride}]=i\na[4321*{stride}]\n");
        let (output, bytes) = appetite(&program, &Dialect::GNU);
        assert_eq!(output, "4321\n");
        bytes
    };
    for stride in [2, 3, 4, 8, 16, 32, 1000] {
        assert!(cost(stride) < 7 * cost(1), "{stride}");
    }
}

#[test]
fn new_arrays_do_not_move_the_old_ones_at_each_line() {
    let [variables, arrays] = ["", "[0]"].map(|subscript| {
        let lines: String = (0..5000).map(|n| format!("v{n}{subscript}\n")).collect();
        appetite(&lines, &Dialect::GNU);
        starved::count()
    });
    assert!(arrays < 2 * variables, "{arrays} against {variables}");
}

#[test]
fn elements_keep_their_values_in_any_order_of_storing() {
    let program = "for(i=0;i<3000;i++) a[i*i*7919%16777216]=a[i*i*7919%16777216]+i
define sum(b[]){auto i,j,s; for(i=0;i<3000;i++){j=i*i*7919%16777216; s+=b[j]; b[j]=0}; return s}
for(i=99;i>=0;i--) c[i]=i
sum(a[]); sum(a[]); c[0]+c[31]+c[32]+c[99]+c[100]\n";
    let ran = Engine::new(program).run(&Dialect::GNU);
    assert_eq!(ran.output, "4498500\n4498500\n162\n");
}

#[test]
fn many_long_names_stay_distinct() {
    let names = || (0..2000).map(|n| format!("v{n}"));
    let stores: String = names().map(|v| format!("{v}={}\n", &v[1..])).collect();
    let sum = names().collect::<Vec<_>>().join("+");
    let ran = Engine::new(&format!("{stores}{sum}\n")).run(&Dialect::BSD);
    assert_eq!(ran.output, "1999000\n");
}

#[test]
fn limits_prints_the_engines_own() {
    let mut engine = Engine::new("limits\n");
    (engine.limits.calls, engine.limits.nesting) = (1234, 56);
    let output = engine.run(&Dialect::GNU).output;
    for line in [
        "BC_SCALE_MAX    = 32767\n",
        "MAX Calls       = 1234\n",
        "MAX Nesting     = 56\n",
    ] {
        assert!(output.contains(line), "{output}");
    }
}

#[test]
fn calls_from_one_place_keep_their_own_values_and_bases() {
    // The outer calls of f wait at one place, some of them in base ten and some in base eight.
    let program =
        "define f(n){auto k; k=n; if(n==2)ibase=8; if(n==0)return 0; return k*100+f(n-1)+10*k}
f(5)\n";
    let ran = Engine::new(program).run(&Dialect::GNU);
    assert_eq!(ran.output, format!("{}\n", (5 + 4 + 3 + 2) * 110 + 64 + 8));
}

#[test]
fn endless_recursion_gives_its_memory_back() {
    starved::plan(0..0);
    let definition = "define f(v[],w){\nauto a[]\nreturn(f(v[],f(v[],w)))\n}\n";
    for dialect in Dialect::ALL {
        let input = format!("{definition}b[0]=7\n{STARVE}f(b[],1)\n{RELENT}b[0]\n");
        assert_eq!(Engine::new(&input).run(dialect).output, "7\n");
        let (peak, kept) = (starved::peak(), starved::kept());
        assert!(kept < peak / 100, "{kept} of {peak} bytes are kept");
    }
}

#[test]
fn a_limit_met_in_a_failed_dc_comparison_is_reported() {
    // V7 negates the lone operand, and as a number this string has 60 digits.
    let ran = Engine::new(&format!("[{}]<\n", "A".repeat(30))).run_dc(&Dialect::V7);
    assert!(ran.errors.contains("number too large"), "{ran:?}");
}

#[test]
fn the_exponent_that_limits_prints_is_the_last_one_taken() {
    let limits = Engine::new("limits\n").run(&Dialect::GNU).output;
    let (_, rest) = limits.split_once("MAX Exponent    = ").unwrap();
    let most = rest.lines().next().unwrap();
    let ran = Engine::new(&format!("1^{most}\n1^({most}+1)\n")).run(&Dialect::GNU);
    assert!(
        ran.output == "1\n" && ran.errors.contains("too large"),
        "{ran:?}"
    );
}
