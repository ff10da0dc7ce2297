//! The executable files of Unix, up to the Seventh Edition.

use super::word_at;

const HEADER: usize = 16;
const SYMBOL: usize = 12;
const PAGE: usize = 0o20000;
const SPACE: usize = 0o200000;

/// Where a program's data goes. The value is the file's magic number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Layout {
    /// Data follows the text, which is writable.
    Plain = 0o407,
    /// The text is read-only, and data starts on the next 8 KB page.
    Pure = 0o410,
    /// Text and data both start at 0, in I and D space.
    Separate = 0o411,
}

impl Layout {
    /// The layout of the file that begins with these bytes, if it is an a.out.
    pub fn of(bytes: &[u8]) -> Option<Self> {
        let magic = word_at(bytes, 0)?;
        [Self::Plain, Self::Pure, Self::Separate]
            .into_iter()
            .find(|&layout| layout as u16 == magic)
    }
}

/// An entry of the symbol table.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct AoutSymbol {
    /// The file keeps the first eight bytes.
    pub name: String,
    /// 1 absolute, 2 text, 3 data, 4 bss, 0o37 a file's name; plus 0o40 if external.
    pub kind: u16,
    /// Its address or value.
    pub value: u16,
}

impl AoutSymbol {
    /// Whether the symbol is an address in the program's code.
    pub fn is_text(&self) -> bool {
        self.kind & 0o37 == 2
    }

    fn parse(entry: &[u8; SYMBOL]) -> Self {
        let name = entry[..8].iter().take_while(|&&byte| byte != 0);
        Self {
            name: name
                .map(|&byte| {
                    if byte.is_ascii_graphic() {
                        byte.into()
                    } else {
                        '?'
                    }
                })
                .collect(),
            kind: u16::from_le_bytes([entry[8], entry[9]]),
            value: u16::from_le_bytes([entry[10], entry[11]]),
        }
    }
}

/// A linked program.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Aout {
    /// Where the data goes.
    pub layout: Layout,
    /// The code, loaded at 0.
    pub text: Vec<u8>,
    /// The initialised data.
    pub data: Vec<u8>,
    /// How many zero bytes follow the data.
    pub bss: u16,
    /// Where to start. The Sixth Edition always starts at 0.
    pub entry: u16,
    /// Empty if the file is stripped.
    pub symbols: Vec<AoutSymbol>,
}

/// Why an a.out cannot be read or written.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the messages describe the variants")]
pub enum AoutError {
    #[error("this is not an a.out file: it does not begin with 407, 410 or 411")]
    Magic,
    #[error("the a.out file is truncated: it needs {needed} bytes and has {found}")]
    Truncated { needed: usize, found: usize },
    #[error("the a.out program does not fit in a 64 KB address space")]
    TooLarge,
}

impl Aout {
    /// Reads a file. Unix never looks at the symbols, so damage to them is no error.
    pub fn parse(bytes: &[u8]) -> Result<Self, AoutError> {
        let layout = Layout::of(bytes).ok_or(AoutError::Magic)?;
        let [_, text, data, bss, symbols, entry, _, stripped] =
            std::array::from_fn(|index| word_at(bytes, 2 * index).unwrap_or(0));
        let loaded = usize::from(text) + usize::from(data);
        let (needed, found) = (HEADER + loaded, bytes.len());
        let image = bytes
            .get(HEADER..needed)
            .ok_or(AoutError::Truncated { needed, found })?;
        let (text, data) = image.split_at(text.into());
        let relocation = if stripped == 0 { loaded } else { 0 };
        let table = bytes.get(needed + relocation..).unwrap_or_default();
        let entries = table
            .as_chunks()
            .0
            .iter()
            .take(usize::from(symbols) / SYMBOL);
        let program = Self {
            layout,
            text: text.to_vec(),
            data: data.to_vec(),
            bss,
            entry,
            symbols: entries.map(AoutSymbol::parse).collect(),
        };
        program.check_size()?;
        Ok(program)
    }

    /// Writes the file, without relocation, and with as many symbols as its header can count.
    pub fn to_bytes(&self) -> Result<Vec<u8>, AoutError> {
        self.check_size()?;
        let symbols = &self.symbols[..self.symbols.len().min(SPACE / SYMBOL)];
        let [text, data] = [&self.text, &self.data].map(|part| part.len().next_multiple_of(2));
        let sizes = [text, data, self.bss.into(), symbols.len() * SYMBOL].map(|size| size as u16);
        let header = [&[self.layout as u16][..], &sizes, &[self.entry, 0, 1]].concat();
        let mut bytes: Vec<u8> = header.iter().flat_map(|word| word.to_le_bytes()).collect();
        for part in [&self.text, &self.data] {
            bytes.extend(part);
            bytes.resize(bytes.len().next_multiple_of(2), 0);
        }
        for symbol in symbols {
            bytes.extend(symbol.name.bytes().chain([0; 8]).take(8));
            bytes.extend(symbol.kind.to_le_bytes());
            bytes.extend(symbol.value.to_le_bytes());
        }
        Ok(bytes)
    }

    /// The address of the data's first byte.
    pub fn data_address(&self) -> usize {
        match self.layout {
            Layout::Plain => self.text.len(),
            Layout::Pure => self.text.len().next_multiple_of(PAGE),
            Layout::Separate => 0,
        }
    }

    /// The address after the bss, where the heap begins.
    pub fn end(&self) -> usize {
        self.data_address() + self.data.len() + usize::from(self.bss)
    }

    fn check_size(&self) -> Result<(), AoutError> {
        let fits = self.text.len().max(self.end()) < SPACE - 1;
        fits.then_some(()).ok_or(AoutError::TooLarge)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn program(layout: Layout) -> Aout {
        let symbol = AoutSymbol {
            name: "_main".into(),
            kind: 0o42,
            value: 2,
        };
        Aout {
            layout,
            text: vec![1, 2, 3, 4],
            data: vec![5, 6],
            bss: 10,
            entry: 0,
            symbols: vec![symbol],
        }
    }

    #[test]
    fn each_layout_survives_writing_and_places_its_data() {
        for (layout, address) in [
            (Layout::Plain, 4),
            (Layout::Pure, 0o20000),
            (Layout::Separate, 0),
        ] {
            let read = Aout::parse(&program(layout).to_bytes().unwrap()).unwrap();
            assert_eq!(read.data_address(), address);
            assert_eq!(read, program(layout));
        }
    }

    #[test]
    fn damage_is_named() {
        let mut bytes = program(Layout::Pure).to_bytes().unwrap();
        assert_eq!(
            bytes[..16],
            [8, 1, 4, 0, 2, 0, 10, 0, 12, 0, 0, 0, 0, 0, 1, 0]
        );
        assert_eq!(Aout::parse(&bytes[1..]), Err(AoutError::Magic));
        assert_eq!(
            Aout::parse(&bytes[..20]),
            Err(AoutError::Truncated {
                needed: 22,
                found: 20
            })
        );
        bytes[7] = 0o360;
        assert_eq!(Aout::parse(&bytes), Err(AoutError::TooLarge));
    }
}
