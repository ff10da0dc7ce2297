//! The compiler, as one list of passes.

use std::collections::HashMap;
use std::fmt::Display;

use crate::gather::{Gathered, assembly_clobbers, gather};
use crate::link::{self, Unit, share};
use crate::machine::verify::{Stage, verify};
use crate::machine::{
    self, Mask, allocate, combine, flags, flow, frame, heat, layout, select, shelter, stepping,
    values,
};
use crate::measure::Meter;
use crate::names::{Names, Symbol};
use crate::ssa::{self, branches, loops, schedule, simplify};
use crate::{Error, Options, Program, llvm};

/// The passes whose result [`Options::dump`] can show, in order.
pub const PASSES: [&str; 10] = [
    "lower", "simplify", "branches", "loops", "schedule", "select", "allocate", "peephole",
    "frame", "link",
];

struct Compiler<'a> {
    options: &'a Options,
    names: Names,
    /// The registers that each finished function may change.
    clobbers: HashMap<Symbol, Mask>,
    meter: Meter<'a>,
    listing: String,
}

pub(crate) fn run(ir: &str, options: &Options) -> Result<Program, Error> {
    let mut names = Names::default();
    let module = llvm::parse(ir, &mut names)?;
    let Gathered {
        roots,
        mut unit,
        functions,
        warnings,
        check_stack,
    } = gather(&module, options, &mut names)?;
    let mut compiler = Compiler {
        options,
        names,
        clobbers: assembly_clobbers(&unit),
        meter: Meter::new(options),
        listing: String::new(),
    };
    for function in functions {
        let name = function.name;
        compiler
            .function(function, &mut unit)
            .map_err(|error| error.inside(compiler.names.readable(name)))?;
    }
    unit.data.extend(compiler.meter.counts(&mut compiler.names));

    share::inline_short_routines(&mut unit);
    share::shorten_exits(&mut unit);
    unit.keep_reachable(&roots);
    share::fold_identical(&mut unit, &roots);
    if check_stack {
        link::guard::check_stack(&mut unit, &mut compiler.names);
    }
    unit.routines
        .iter()
        .for_each(|routine| compiler.show("link", routine.name, routine));
    let layout = link::vectors::place(&mut unit, options, &mut compiler.names);
    let mut program = link::link(&unit, layout, options, &module.debug, &mut compiler.names)?;
    program.warnings = warnings;
    program.listing = compiler.listing;
    Ok(program)
}

impl Compiler<'_> {
    fn function(&mut self, mut words: ssa::Function, unit: &mut Unit) -> Result<(), Error> {
        let name = words.name;
        self.after_words("lower", &words)?;
        simplify::simplify(&mut words);
        self.after_words("simplify", &words)?;
        branches::expand(&mut words);
        self.after_words("branches", &words)?;
        loops::reduce_strength(&mut words);
        simplify::simplify(&mut words);
        self.after_words("loops", &words)?;
        schedule::recompute_addresses(&mut words);
        branches::split_edges(&mut words);
        schedule::schedule(&mut words);
        self.after_words("schedule", &words)?;

        let measured = self.meter.take(&mut words, &mut self.names);
        let heat = measured.unwrap_or_else(|| heat::estimate(&words));
        let mut code = select::select(&words, heat, &self.clobbers, &mut self.names);
        values::thread_jumps(&mut code);
        combine::combine(&mut code);
        shelter::shelter(&mut code);
        self.after_code("select", &code, Stage::Defined)?;
        allocate::allocate(&mut code)?;
        self.after_code("allocate", &code, Stage::Defined)?;
        improve(&mut code);
        flow::forget_undefined(&mut code);
        improve(&mut code);
        stepping::use_stepping_modes(&mut code);
        flow::repeat_loop_tests(&mut code);
        self.after_code("peephole", &code, Stage::Unframed)?;
        self.clobbers.insert(name, frame::lay_out(&mut code));
        flags::split_sign_tests(&mut code);
        flags::shorten(&mut code);
        flags::reuse_flags(&mut code);
        flow::merge_tails(&mut code);
        flow::hoist_arms(&mut code);
        self.after_code("frame", &code, Stage::Real)?;

        let (routine, tables) = layout::flatten(&code, words.hot, &mut self.names);
        unit.routines.push(routine);
        unit.data.extend(tables);
        Ok(())
    }

    fn after_words(&mut self, pass: &str, words: &ssa::Function) -> Result<(), Error> {
        self.show(pass, words.name, words);
        ssa::verify::verify(words).map_err(|what| self.fault(pass, words.name, &what))
    }

    fn after_code(
        &mut self,
        pass: &str,
        code: &machine::Function,
        stage: Stage,
    ) -> Result<(), Error> {
        self.show(pass, code.name, code);
        verify(code, stage).map_err(|what| self.fault(pass, code.name, &what))
    }

    fn fault(&self, pass: &str, function: Symbol, what: &str) -> Error {
        Error::Internal {
            pass: pass.into(),
            function: self.names.readable(function),
            what: self.names.expand(what).replace('\t', " "),
        }
    }

    fn show(&mut self, pass: &str, function: Symbol, result: &dyn Display) {
        if self.options.dump.iter().any(|wanted| wanted == pass) {
            let body = self.names.expand(&result.to_string());
            self.listing += &format!(
                "; after {pass}\n{}:\n{body}\n",
                self.names.readable(function)
            );
        }
    }
}

fn improve(code: &mut machine::Function) {
    combine::combine(code);
    values::reuse_values(code);
    combine::combine(code);
    values::thread_jumps(code);
    combine::combine(code);
    flow::tidy(code);
}
