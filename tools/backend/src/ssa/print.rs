//! Lists a function, for dumps.

use std::fmt::{Display, Formatter, Result};

use super::{Function, Inst, Op, Value};

impl Display for Value {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        match self {
            Self::Var(var) => write!(f, "v{var}"),
            Self::Const(expr) => write!(f, "{expr}"),
            Self::Frame(offset) => write!(f, "frame+{offset}"),
            Self::Undefined => f.write_str("undefined"),
        }
    }
}

fn list(values: impl IntoIterator<Item = Value>) -> String {
    let values: Vec<_> = values.into_iter().map(|value| value.to_string()).collect();
    values.join(", ")
}

impl Display for Inst {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        if !self.results.is_empty() {
            write!(
                f,
                "{} = ",
                list(self.results.iter().copied().map(Value::Var))
            )?;
        }
        let size = |byte| if byte { "Byte" } else { "" };
        match self.op {
            Op::Load(access) => write!(f, "Load{}[{}]", size(access.byte), access.offset)?,
            Op::Store(access) => write!(f, "Store{}[{}]", size(access.byte), access.offset)?,
            Op::Call { .. } => f.write_str("Call")?,
            op => write!(f, "{op:?}")?,
        }
        write!(f, " {}", list(self.args.clone()))
    }
}

impl Display for Function {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        for (number, block) in self.blocks.iter().enumerate() {
            writeln!(
                f,
                "b{number}({}):",
                list(block.params.iter().copied().map(Value::Var))
            )?;
            for inst in &block.insts {
                writeln!(f, "\t{inst}")?;
            }
            write!(
                f,
                "\t{:?} {}",
                block.exit.kind,
                list(block.exit.args.clone())
            )?;
            for edge in &block.exit.edges {
                write!(f, " b{}({})", edge.target, list(edge.args.clone()))?;
            }
            writeln!(f)?;
        }
        Ok(())
    }
}
