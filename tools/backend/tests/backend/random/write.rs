//! Writes a random program as LLVM IR.

use super::operations::{Operation, signed, tamed};
use super::{Address, Area, Function, Index, Input, MEMORY, Program, Statement};

struct Writer<'a> {
    program: &'a Program,
    function: &'a Function,
    lines: Vec<String>,
    /// What each variable is called at this point.
    values: Vec<String>,
    block: String,
    trip: String,
    names: usize,
}

pub(super) fn module(program: &Program) -> String {
    let bytes: String = program
        .memory
        .iter()
        .map(|byte| format!("\\{byte:02X}"))
        .collect();
    let mut text = format!(
        "@memory = global [{MEMORY} x i8] c\"{bytes}\", align 2\n@checksum = global i16 0\n"
    );
    for (index, function) in program.functions.iter().enumerate() {
        let (values, block, trip) = (Vec::new(), "entry".into(), String::new());
        let writer = Writer {
            program,
            function,
            lines: Vec::new(),
            values,
            block,
            trip,
            names: 0,
        };
        text += &format!(
            "@pointer{index} = global ptr @f{index}\n{}\n",
            writer.function(index)
        );
    }
    let last = program.functions.len() - 1;
    text + &format!(
        "define void @main() {{\n  call {{}} @f{last}(ptr @memory)\n  store volatile i16 0, ptr @used\n  ret void\n}}\n\
         @used = global {{ ptr, ptr }} {{ ptr @memory, ptr @checksum }}\n"
    )
}

fn literal(value: u128, bits: u32) -> String {
    signed(value, bits).to_string()
}

fn result_type(function: &Function) -> String {
    let fields: Vec<_> = function
        .results
        .iter()
        .map(|&result| format!("i{}", function.variables[result].0))
        .collect();
    format!("{{ {} }}", fields.join(", "))
}

impl Writer<'_> {
    fn name(&mut self, prefix: &str) -> String {
        self.names += 1;
        format!("{prefix}{}", self.names)
    }

    fn line(&mut self, text: String) {
        self.lines.push(format!("  {text}"));
    }

    fn emit(&mut self, text: String) -> String {
        let name = self.name("%v");
        self.line(format!("{name} = {text}"));
        name
    }

    fn begin(&mut self, block: &str) {
        self.lines.push(format!("{block}:"));
        self.block = block.into();
    }

    fn bits(&self, variable: usize) -> u32 {
        self.function.variables[variable].0
    }

    fn resize(&mut self, value: String, from: u32, to: u32, signed: bool) -> String {
        let cast = if to < from {
            "trunc"
        } else if signed {
            "sext"
        } else {
            "zext"
        };
        if from == to {
            value
        } else {
            self.emit(format!("{cast} i{from} {value} to i{to}"))
        }
    }

    fn variable(&mut self, variable: usize, bits: u32) -> String {
        self.get(Input::Variable(variable), bits, false)
    }

    fn get(&mut self, input: Input, bits: u32, signed: bool) -> String {
        match input {
            Input::Variable(variable) => self.resize(
                self.values[variable].clone(),
                self.bits(variable),
                bits,
                signed,
            ),
            Input::Constant(constant) => literal(constant, bits),
        }
    }

    fn masked(&mut self, input: Input, mask: u16) -> String {
        let word = self.get(input, 16, false);
        if let Input::Constant(_) = input {
            word
        } else {
            self.emit(format!("and i16 {word}, {mask}"))
        }
    }

    fn function(mut self, index: usize) -> String {
        let (function, mut parameters) = (self.function, String::new());
        for (variable, &(bits, first)) in function.variables.iter().enumerate() {
            let is_parameter = variable < function.parameters;
            self.values.push(if is_parameter {
                format!("%p{variable}")
            } else {
                literal(first, bits)
            });
            parameters.extend(is_parameter.then(|| format!(", i{bits} %p{variable}")));
        }
        let (ty, section) = (
            result_type(function),
            if function.hot {
                "section \".text.hot\""
            } else {
                ""
            },
        );
        self.lines.push(format!(
            "define {ty} @f{index}(ptr %passed{parameters}) {section} {{\nentry:"
        ));
        self.line(format!("%local = alloca [{MEMORY} x i8], align 2"));
        self.line(format!("call void @llvm.memcpy.p0.p0.i16(ptr align 2 %local, ptr align 2 @memory, i16 {MEMORY}, i1 false)"));
        self.statements(&function.body);
        for variable in (1..function.variables.len()).step_by(2) {
            let bits = self.bits(variable);
            for word in 0..bits.div_ceil(16) {
                let shifted = self.emit(format!(
                    "lshr i{bits} {}, {}",
                    self.values[variable],
                    16 * word
                ));
                let word = self.resize(shifted, bits, 16, false);
                let sum = self.emit("load i16, ptr @checksum, align 2".into());
                let sum = self.emit(format!("mul i16 {sum}, 31"));
                let sum = self.emit(format!("add i16 {sum}, {word}"));
                self.line(format!("store i16 {sum}, ptr @checksum, align 2"));
            }
        }
        let mut results = "poison".into();
        for (field, &result) in function.results.iter().enumerate() {
            results = self.emit(format!(
                "insertvalue {ty} {results}, i{} {}, {field}",
                self.bits(result),
                self.values[result]
            ));
        }
        self.line(format!("ret {ty} {results}\n}}"));
        self.lines.join("\n")
    }

    /// The pointer, and its alignment.
    fn address(&mut self, address: Address) -> (String, String) {
        let mut pointer = self.emit(format!(
            "getelementptr i8, ptr {}, i16 {}",
            area(address.area),
            address.offset
        ));
        if let Some((index, scale)) = address.index {
            let index = match index {
                Index::Variable(variable) => self.masked(Input::Variable(variable), 7),
                Index::Trip => self.trip.clone(),
            };
            pointer = self.emit(format!(
                "getelementptr [{scale} x i8], ptr {pointer}, i16 {index}"
            ));
        }
        (pointer, format!("align {}", 1 + u8::from(address.aligned)))
    }

    fn statements(&mut self, statements: &[Statement]) {
        statements
            .iter()
            .for_each(|statement| self.statement(statement));
    }

    fn statement(&mut self, statement: &Statement) {
        match *statement {
            Statement::Compute {
                result,
                operation,
                bits,
                inputs,
                signed,
            } => {
                let value = self.compute(operation, bits, inputs, signed);
                self.values[result] = self.resize(
                    value,
                    operation.result_bits(bits),
                    self.bits(result),
                    signed,
                );
            }
            Statement::Load(variable, address) => {
                let (pointer, align) = self.address(address);
                self.values[variable] = self.emit(format!(
                    "load i{}, ptr {pointer}, {align}",
                    self.bits(variable)
                ));
            }
            Statement::Store(variable, address) => {
                let (pointer, align) = self.address(address);
                self.line(format!(
                    "store i{} {}, ptr {pointer}, {align}",
                    self.bits(variable),
                    self.values[variable]
                ));
            }
            Statement::Copy { to, from, length } => {
                let apart = matches!(to.area, Area::Local) != matches!(from.area, Area::Local);
                let name = if apart { "memcpy" } else { "memmove" };
                let ((to, to_align), (from, from_align), length) = (
                    self.address(to),
                    self.address(from),
                    self.masked(length, 15),
                );
                self.line(format!("call void @llvm.{name}.p0.p0.i16(ptr {to_align} {to}, ptr {from_align} {from}, i16 {length}, i1 false)"));
            }
            Statement::Fill { to, byte, length } => {
                let ((to, align), byte, length) = (
                    self.address(to),
                    self.get(byte, 8, false),
                    self.masked(length, 15),
                );
                self.line(format!("call void @llvm.memset.p0.i16(ptr {align} {to}, i8 {byte}, i16 {length}, i1 false)"));
            }
            Statement::Swap(a, b) => {
                let (x, y) = (
                    self.variable(b, self.bits(a)),
                    self.variable(a, self.bits(b)),
                );
                (self.values[a], self.values[b]) = (x, y);
            }
            Statement::If(variable, ref arms) => {
                let labels = [self.name("then"), self.name("else")];
                let test = self.emit(format!(
                    "icmp ne i{} {}, 0",
                    self.bits(variable),
                    self.values[variable]
                ));
                self.line(format!(
                    "br i1 {test}, label %{}, label %{}",
                    labels[0], labels[1]
                ));
                self.arms(&labels, arms);
            }
            Statement::Switch(variable, ref cases, ref arms) => {
                let (bits, labels) = (
                    self.bits(variable),
                    arms.iter().map(|_| self.name("case")).collect::<Vec<_>>(),
                );
                self.line(format!(
                    "switch i{bits} {}, label %{} [",
                    self.values[variable], labels[0]
                ));
                cases.iter().for_each(|&(case, arm)| {
                    self.line(format!(
                        "i{bits} {}, label %{}",
                        literal(case, bits),
                        labels[arm]
                    ))
                });
                self.line("]".into());
                self.arms(&labels, arms);
            }
            Statement::Loop(variable, ref body) => self.repeat(variable, body),
            Statement::Call {
                callee,
                indirect,
                area,
                ref args,
                ref results,
            } => self.call(callee, indirect, area, args, results),
        }
    }

    fn call(
        &mut self,
        callee: usize,
        indirect: bool,
        passed: Area,
        args: &[usize],
        results: &[usize],
    ) {
        let function = &self.program.functions[callee];
        let arg = |(&arg, &(bits, _)): (&usize, &(u32, u128))| {
            format!(", i{bits} {}", self.variable(arg, bits))
        };
        let args: String = args.iter().zip(&function.variables).map(arg).collect();
        let target = if indirect {
            self.emit(format!("load ptr, ptr @pointer{callee}, align 2"))
        } else {
            format!("@f{callee}")
        };
        let ty = result_type(function);
        let returned = self.emit(format!("call {ty} {target}(ptr {}{args})", area(passed)));
        for (field, (&result, &source)) in results.iter().zip(&function.results).enumerate() {
            let value = self.emit(format!("extractvalue {ty} {returned}, {field}"));
            self.values[result] = self.resize(
                value,
                function.variables[source].0,
                self.bits(result),
                false,
            );
        }
    }

    fn arms(&mut self, labels: &[String], arms: &[Vec<Statement>]) {
        let (before, join) = (self.values.clone(), self.name("join"));
        let mut incoming = vec![Vec::new(); before.len()];
        for (label, arm) in labels.iter().zip(arms) {
            self.values.clone_from(&before);
            self.begin(label);
            self.statements(arm);
            self.line(format!("br label %{join}"));
            for (list, value) in incoming.iter_mut().zip(&self.values) {
                list.push(format!("[ {value}, %{} ]", self.block));
            }
        }
        self.begin(&join);
        for (variable, list) in incoming.iter().enumerate() {
            self.values[variable] =
                self.emit(format!("phi i{} {}", self.bits(variable), list.join(", ")));
        }
    }

    fn repeat(&mut self, variable: usize, body: &[Statement]) {
        let count = self.masked(Input::Variable(variable), 3);
        let [header, inside, after, trip] =
            ["header", "body", "after", "%trip"].map(|prefix| self.name(prefix));
        let (from, before, outer) = (
            self.block.clone(),
            self.values.clone(),
            std::mem::replace(&mut self.trip, trip.clone()),
        );
        self.line(format!("br label %{header}"));
        self.begin(&header);
        let phis = self.lines.len();
        self.values = before.iter().map(|_| self.name("%v")).collect();
        let (in_header, predicate) = (self.values.clone(), ["ne", "ult"][variable % 2]);
        let more = self.emit(format!("icmp {predicate} i16 {trip}, {count}"));
        self.line(format!("br i1 {more}, label %{inside}, label %{after}"));
        self.begin(&inside);
        let next = self.emit(format!("add i16 {trip}, 1"));
        self.statements(body);
        self.line(format!("br label %{header}"));
        let phi = |name: &str, bits, first: &str, next: &str| {
            format!(
                "  {name} = phi i{bits} [ {first}, %{from} ], [ {next}, %{} ]",
                self.block
            )
        };
        let lines = (0..before.len())
            .map(|at| phi(&in_header[at], self.bits(at), &before[at], &self.values[at]));
        let lines: Vec<_> = lines.chain([phi(&trip, 16, "0", &next)]).collect();
        self.lines.splice(phis..phis, lines);
        (self.values, self.trip) = (in_header, outer);
        self.begin(&after);
    }

    fn compute(
        &mut self,
        operation: Operation,
        bits: u32,
        inputs: [Input; 3],
        signed: bool,
    ) -> String {
        let [a, b, c] = inputs.map(|input| self.get(input, bits, signed));
        let ty = format!("i{bits}");
        let text = match operation {
            Operation::Binary(name) => {
                let b = match (inputs[1], name) {
                    (Input::Constant(constant), _) => literal(tamed(name, constant, bits), bits),
                    (_, "shl" | "lshr" | "ashr") => self.emit(format!("urem {ty} {b}, {bits}")),
                    (_, "udiv" | "urem") => {
                        self.emit(format!("call {ty} @llvm.umax.{ty}({ty} {b}, {ty} 1)"))
                    }
                    (_, "sdiv" | "srem") => {
                        let raised = self.emit(format!("add {ty} {b}, 1"));
                        let unsafe_divisor = self.emit(format!("icmp ult {ty} {raised}, 2"));
                        self.emit(format!("select i1 {unsafe_divisor}, {ty} 1, {ty} {b}"))
                    }
                    _ => b,
                };
                format!("{name} {ty} {a}, {b}")
            }
            Operation::Compare(name) => format!("icmp {name} {ty} {a}, {b}"),
            Operation::Select => format!(
                "select i1 {}, {ty} {a}, {ty} {b}",
                self.resize(c, bits, 1, false)
            ),
            Operation::Overflow(name, field) => {
                let pair = self.emit(format!(
                    "call {{ {ty}, i1 }} @llvm.{name}.with.overflow.{ty}({ty} {a}, {ty} {b})"
                ));
                format!("extractvalue {{ {ty}, i1 }} {pair}, {field}")
            }
            Operation::Intrinsic(name) => {
                let rest = match name {
                    "abs" | "ctlz" | "cttz" => ", i1 false".into(),
                    "ctpop" | "bswap" | "bitreverse" => String::new(),
                    "fshl" | "fshr" => format!(", {ty} {b}, {ty} {c}"),
                    _ => format!(", {ty} {b}"),
                };
                format!(
                    "call i{} @llvm.{name}.{ty}({ty} {a}{rest})",
                    operation.result_bits(bits)
                )
            }
        };
        self.emit(text)
    }
}

fn area(area: Area) -> &'static str {
    match area {
        Area::Global => "@memory",
        Area::Local => "%local",
        Area::Passed => "%passed",
    }
}
