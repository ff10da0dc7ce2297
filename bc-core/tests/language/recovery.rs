//! Whatever stops a statement, the locals are restored and the variables survive.

use bc_core::{Dialect, Status};

use crate::engine::{CONTROL_C, Engine, RELENT, STARVE};
use crate::starved::{self, Hungry};

/// Gives the names that the sample uses as locals values of their own.
const BEFORE: &str = "n=11111;x=22222;t[0]=33333;t[70]=44444;v[1]=55555\n";
const AFTER: &str = "\"|\";n;x;t[0];t[70];v[1];z=2^20;z\n";
const SURVIVORS: &str = "|11111\n22222\n33333\n44444\n55555\n1048576\n";

const SAMPLE: &str = "define f(n,v[]){
auto x,t[]
t[n*40]=n*100000;t[n*40+1]=v[1]/7
if(n==0) return(sqrt(v[1]))
for(x=0;x<2;x++) v[x]=v[x]+t[n*40]
return(f(n-1,v[])+t[n*40+1])
}
\"a string that is longer than the room kept for strings\"
scale=3;w[1]=123456.5;w[2000]=1
f(6,w[])
";

/// What only the newer dialects can say.
const EXTRAS: &[(&Dialect, &str)] = &[
    (&Dialect::V7, "~y=77777;~y=88888;~y\n"),
    (
        &Dialect::BSD,
        "long_name=f(1,2,w[]);print long_name&&1,\"\\n\"\n",
    ),
    (
        &Dialect::GNU,
        "define void fill(*v[],n){auto other;v[n]+=99999;if(n)fill(v[],n-1)}\nfill(many[],3)\n",
    ),
];

#[test]
fn every_allocation_can_fail() {
    for &(dialect, extra) in EXTRAS {
        let input = format!("{BEFORE}{STARVE}{SAMPLE}{extra}{RELENT}{AFTER}");
        starved::plan(0..0);
        let whole = Engine::new(&input).run_on::<Hungry>(dialect);
        assert_eq!(whole.errors, "", "{}", dialect.name);
        let allocations = starved::count();
        assert!(allocations > 100, "only {allocations} allocations");
        // One failure at a time, and then all from that one on: recovery itself needs none.
        for failing in (0..allocations).flat_map(|n| [n..n + 1, n..usize::MAX]) {
            starved::plan(failing.clone());
            let ran = Engine::new(&input).run_on::<Hungry>(dialect);
            let context = format!("{} failing {failing:?}: {ran:?}", dialect.name);
            assert!(ran.output.ends_with(SURVIVORS), "{context}");
            assert_eq!(ran.status, Status::Success, "{context}");
            let messages = ran.errors.matches("ut of memory").count();
            // Only the room that is kept in reserve may be missed without a word.
            assert!(messages > 0 || ran.output == whole.output, "{context}");
            assert!(messages <= 1 || failing.len() > 1, "{context}");
            assert!(!ran.errors.contains("nternal"), "{context}");
        }
    }
}

#[test]
fn every_allocation_of_the_dc_writer_can_fail() {
    let input = format!("{STARVE}{SAMPLE}{RELENT}7\n");
    starved::plan(0..0);
    let whole = Engine::new(&input).compile(&Dialect::BSD);
    for failing in 0..starved::count() {
        starved::plan(failing..failing + 1);
        let ran = Engine::new(&input).compile(&Dialect::BSD);
        assert!(ran.output.ends_with(" 7ps.\nq"), "{failing}: {ran:?}");
        assert!(ran.errors.contains("out of memory") || ran.output == whole.output);
    }
}

#[test]
fn a_short_line_runs_with_no_memory_to_spare() {
    for dialect in Dialect::ALL {
        starved::plan(0..usize::MAX);
        let input = format!("x=5;x\n{STARVE}x=0;x+12\nquit\n9\n");
        let ran = Engine::new(&input).run(dialect);
        assert_eq!((&*ran.output, &*ran.errors), ("5\n12\n", ""));
    }
}

#[test]
fn control_c_stops_any_step_of_a_computation() {
    let input = format!("{BEFORE}{SAMPLE}{AFTER}");
    for dialect in Dialect::ALL {
        // These polls all fall after the first line and before the last.
        for poll in 8..24 {
            let mut engine = Engine::new(&input);
            engine.interrupt_at = Some(poll);
            let ran = engine.run(dialect);
            assert!(ran.output.ends_with(SURVIVORS), "{poll}: {ran:?}");
            assert_eq!(ran.errors.matches("nterrupted").count(), 1, "{ran:?}");
        }
    }
}

#[test]
fn control_c_stops_an_endless_loop() {
    for dialect in Dialect::ALL {
        let mut engine = Engine::new("x=3\nwhile(1){}\nx\n");
        engine.interrupt_at = Some(100);
        assert_eq!(engine.run(dialect).output, "3\n");
    }
}

#[test]
fn control_c_at_the_keyboard_withdraws_what_is_unfinished() {
    for dialect in Dialect::ALL {
        for unfinished in ["", "1+", "{\nx=9\n", "define f(x){\n", "\"a", "/* b", "12"] {
            let ran = Engine::new(&format!("x=3\n{unfinished}{CONTROL_C}x\n")).run(dialect);
            let seen = (&*ran.output, &*ran.errors);
            assert_eq!(seen, ("3\n", ""), "{} {unfinished:?}", dialect.name);
        }
    }
}
