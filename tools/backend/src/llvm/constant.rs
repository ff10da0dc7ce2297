//! Reads operands: local values, constants and constant expressions.

use super::function::{Parts, binary};
use super::lexer::Token;
use super::parser::{Parser, Result};
use super::{Binary, Facts, Instruction, Kind, Operand, Type, Value, all_ones, float};
use crate::names::Expr;

/// What a constant expression can begin with.
pub(super) const OPERATORS: [&str; 11] = [
    "getelementptr",
    "inttoptr",
    "ptrtoint",
    "ptrtoaddr",
    "bitcast",
    "trunc",
    "add",
    "sub",
    "mul",
    "shl",
    "xor",
];

/// The value of a constant expression, if the linker can work it out.
fn linkable((ty, kind, operands): &Parts) -> Option<Expr> {
    let known = |operand: &Operand| match operand.value {
        Value::Int(number) => Some(Expr::number(number as u16)),
        Value::Address(address) => Some(address),
        _ => None,
    };
    match (kind, &operands[..]) {
        _ if *ty != Type::WORD => None,
        (Kind::Resize, [value]) => known(value),
        (Kind::Address { offset, .. }, [base]) => Some(known(base)?.plus(*offset)),
        (Kind::Binary(Binary::Add), [a, b]) => known(a)?.checked_add(known(b)?),
        (Kind::Binary(Binary::Sub), [a, b]) => {
            Some(known(a)?.plus(known(b)?.as_number()?.wrapping_neg()))
        }
        _ => None,
    }
}

impl<'a> Parser<'a> {
    /// A type and a value.
    pub(super) fn operand(&mut self) -> Result<Operand> {
        let ty = self.ty()?;
        self.value(&ty)
    }

    pub(super) fn local_count(&self) -> usize {
        self.locals.len() + self.computed.len()
    }

    pub(super) fn local(&mut self, name: &'a str) -> usize {
        let next = self.local_count();
        *self.locals.entry(name).or_insert(next)
    }

    pub(super) fn value(&mut self, ty: &Type) -> Result<Operand> {
        let value = self.nested(|parser| match (parser.next(), ty) {
            (Token::Local(name), _) => Ok(Value::Local(parser.local(name))),
            (Token::Global(name), Type::Int(16)) => {
                Ok(Value::Address(parser.names.get(name).into()))
            }
            (Token::Word("undef" | "poison"), _) => Ok(Value::Undefined),
            (Token::Word(word), Type::Int(bits)) => parser.scalar(word, *bits),
            (Token::Word("zeroinitializer"), _) => Ok(Value::Zero),
            (Token::Word("c"), Type::Array(count, element)) if **element == Type::Int(8) => {
                let bytes = parser.string()?;
                if bytes.len() != *count as usize {
                    return Err(parser.bad("a string of the wrong length"));
                }
                Ok(Value::Bytes(bytes))
            }
            (Token::Mark('['), Type::Array(..)) => parser.aggregate(ty, ']'),
            (Token::Mark('{'), Type::Struct(_)) => parser.aggregate(ty, '}'),
            (Token::Mark('<'), Type::Struct(_)) => {
                parser.mark('{')?;
                let value = parser.aggregate(ty, '}')?;
                parser.mark('>')?;
                Ok(value)
            }
            (found, _) => Err(parser.unexpected("a value of the stated type", found)),
        })?;
        Ok(Operand {
            ty: ty.clone(),
            value,
        })
    }

    fn aggregate(&mut self, ty: &Type, close: char) -> Result<Value> {
        let members = self.list(close, Self::operand)?;
        if !members
            .iter()
            .map(|member| &member.ty)
            .eq(ty.members().map(|(_, ty)| ty))
        {
            return Err(self.bad("a constant that does not match its type"));
        }
        Ok(Value::Aggregate(members))
    }

    fn scalar(&mut self, word: &str, bits: u32) -> Result<Value> {
        let number = match word {
            "true" => Some(1),
            "false" | "null" | "zeroinitializer" => Some(0),
            _ if OPERATORS.contains(&word) => return self.expression(word, bits),
            _ if let Some(float) = float::constant(word, bits) => Some(float),
            _ if bits > 128 => word.parse().ok(),
            _ => word
                .parse::<i128>()
                .ok()
                .map(|number| number as u128 & all_ones(bits)),
        };
        number
            .map(Value::Int)
            .ok_or_else(|| self.unsupported(format!("this constant `{word}`")))
    }

    /// A constant expression. One that the linker cannot work out is computed when the function starts.
    fn expression(&mut self, operator: &str, bits: u32) -> Result<Value> {
        self.attributes()?;
        self.mark('(')?;
        // Unlike an instruction, it gives the type of its second operand too.
        let parts = match binary(operator) {
            Some(op) => {
                let operands = self.operands(2)?;
                if operands.iter().any(|operand| operand.ty != Type::Int(bits)) {
                    return Err(self.bad("a constant that does not match its type"));
                }
                (Type::Int(bits), Kind::Binary(op), operands)
            }
            None => self.operation(operator, false)?,
        };
        self.mark(')')?;
        if parts.0 != Type::Int(bits) {
            return Err(self.bad("a constant that does not match its type"));
        }
        if let Some(expr) = linkable(&parts) {
            let number = expr.as_number().map(|number| Value::Int(number.into()));
            return Ok(number.unwrap_or(Value::Address(expr)));
        }
        let ((ty, kind, operands), local) = (parts, self.local_count());
        self.computed.push(Instruction {
            result: Some(local),
            ty,
            kind,
            operands,
            facts: Facts::default(),
            location: self.location,
        });
        Ok(Value::Local(local))
    }

    /// Takes a comma if an operand follows it, and not alignment or metadata.
    pub(super) fn another_operand(&mut self) -> bool {
        let rest = self.rest;
        let more = self.take_mark(',')
            && !matches!(self.peek(), Token::Metadata(_) | Token::Word("align"));
        if !more {
            self.rest = rest;
        }
        more
    }

    /// The operands of `getelementptr`, with its constant indices summed.
    pub(super) fn element_address(&mut self) -> Result<(Kind, Vec<Operand>)> {
        let mut ty = Type::Array(0, self.ty()?.into());
        self.mark(',')?;
        let mut operands = vec![self.operand()?];
        let (mut offset, mut scales) = (0u16, Vec::new());
        while self.another_operand() {
            let index = self.operand()?;
            ty = match (&ty, &index.value, &index.ty) {
                (Type::Array(_, element), Value::Int(count), Type::Int(16..)) => {
                    offset =
                        offset.wrapping_add((*count as u16).wrapping_mul(element.size() as u16));
                    Type::clone(element)
                }
                (Type::Array(_, element), ..) => {
                    scales.push(element.size() as u16);
                    operands.push(index);
                    Type::clone(element)
                }
                (_, Value::Int(field), _) => {
                    let (at, ty) = ty
                        .member(*field as u32)
                        .ok_or_else(|| self.bad("no such field"))?;
                    offset = offset.wrapping_add(at as u16);
                    ty.clone()
                }
                _ => return Err(self.bad("a variable index into a structure")),
            };
        }
        Ok((Kind::Address { offset, scales }, operands))
    }
}
