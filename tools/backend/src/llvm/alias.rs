//! Reads aliases, which LLVM makes of exported functions that have one body.

use std::collections::HashMap;

use super::lexer::Token;
use super::parser::{Parser, Result};

impl<'a> Parser<'a> {
    /// Gives each alias its target's symbol. This comes first, because uses may precede definitions.
    pub(super) fn aliases(&mut self, text: &'a str) -> Result<()> {
        let mut aliases = Vec::new();
        for line in text.lines().filter(|line| line.starts_with('@')) {
            aliases.extend(self.within(line, Self::alias)?);
        }
        let targets: HashMap<_, _> = aliases.iter().copied().collect();
        for &(name, _) in &aliases {
            let chain = std::iter::successors(Some(name), |name| targets.get(name).copied());
            let mut chain = chain.take(aliases.len() + 1);
            let target = chain.find(|name| !targets.contains_key(name));
            let target = target.ok_or_else(|| self.bad(format!("`{name}` is its own alias")))?;
            let symbol = self.names.get(target);
            self.names.alias(name, symbol);
        }
        Ok(())
    }

    /// The name that this line defines and the one that it stands for, if it is an alias.
    fn alias(&mut self) -> Result<Option<(&'a str, &'a str)>> {
        let (Token::Global(name), Token::Mark('=')) = (self.next(), self.next()) else {
            return Ok(None);
        };
        while !self.take_word("alias") {
            if let Token::Word("global" | "constant") | Token::End = self.next() {
                return Ok(None);
            }
        }
        // The type changes nothing, and may be one that could not be compiled.
        let mut is_whole = true;
        loop {
            match self.next() {
                Token::Global(target) if is_whole => return Ok(Some((name, target))),
                Token::Word("getelementptr" | "inttoptr") => is_whole = false,
                Token::End => {
                    let what =
                        format!("the alias `{name}`, which is not of a whole function or static,");
                    return Err(self.unsupported(what));
                }
                _ => {}
            }
        }
    }
}
