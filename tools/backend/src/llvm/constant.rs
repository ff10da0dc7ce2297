//! Reads operands: local values, constants and constant expressions.

use super::lexer::Token;
use super::parser::{Parser, Result};
use super::{Kind, Operand, Type, Value, all_ones};
use crate::names::Expr;

impl<'a> Parser<'a> {
    /// A type and a value.
    pub(super) fn operand(&mut self) -> Result<Operand> {
        let ty = self.ty()?;
        self.value(&ty)
    }

    pub(super) fn local(&mut self, name: &'a str) -> usize {
        let next = self.locals.len();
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
        let expr = match word {
            "true" => return Ok(Value::Int(1)),
            "false" | "null" | "zeroinitializer" => return Ok(Value::Int(0)),
            "getelementptr" | "inttoptr" | "ptrtoint" | "add" | "sub" if bits == 16 => {
                self.attributes()?;
                self.mark('(')?;
                let expr = self.expression(word)?;
                self.mark(')')?;
                expr
            }
            _ if bits > 128 => match word.parse() {
                Ok(number) => return Ok(Value::Int(number)),
                Err(_) => None,
            },
            _ => match word.parse::<i128>() {
                Ok(number) => return Ok(Value::Int(number as u128 & all_ones(bits))),
                Err(_) => None,
            },
        };
        let expr = expr.ok_or_else(|| self.unsupported(format!("this constant `{word}`")))?;
        Ok(expr
            .as_number()
            .map_or(Value::Address(expr), |number| Value::Int(number.into())))
    }

    /// The inside of a constant expression, if the linker can work it out.
    fn expression(&mut self, operator: &str) -> Result<Option<Expr>> {
        let known = |operand: &Operand| match operand.value {
            Value::Int(number) => Some(Expr::number(number as u16)),
            Value::Address(address) => Some(address),
            _ => None,
        };
        if operator == "getelementptr" {
            return Ok(match self.element_address()? {
                (Kind::Address { offset, scales }, operands) if scales.is_empty() => {
                    known(&operands[0]).map(|base| base.plus(offset))
                }
                _ => None,
            });
        }
        let first = known(&self.operand()?);
        if self.take_word("to") {
            self.ty()?;
            return Ok(first);
        }
        self.mark(',')?;
        Ok(first
            .zip(known(&self.operand()?))
            .and_then(|(a, b)| match operator {
                "add" => a.checked_add(b),
                _ => Some(a.plus(b.as_number()?.wrapping_neg())),
            }))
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
