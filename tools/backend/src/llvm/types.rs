//! Types and their layout in memory.

use std::rc::Rc;

/// A pointer is `Int(16)`, and `void` is an empty structure.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum Type {
    Int(u32),
    Array(u32, Rc<Type>),
    Struct(Rc<Struct>),
}

#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Struct {
    /// Each field's offset and type.
    fields: Vec<(u32, Type)>,
    size: u32,
    align: u32,
}

impl Type {
    pub(crate) const WORD: Self = Self::Int(16);

    /// Whether it is an integer wider than any of Rust's, which LLVM makes to hold a product.
    pub(crate) fn is_overlong(&self) -> bool {
        matches!(self, Self::Int(129..))
    }

    pub(crate) fn void() -> Self {
        Self::structure(Vec::new(), false)
    }

    pub(crate) fn structure(types: Vec<Self>, packed: bool) -> Self {
        let round_up = |size: u32, align| size.checked_next_multiple_of(align).unwrap_or(u32::MAX);
        let (mut size, mut align, mut fields) = (0, 1, Vec::new());
        for ty in types {
            let field_align = if packed { 1 } else { ty.align() };
            let offset = round_up(size, field_align);
            size = offset.saturating_add(ty.size());
            align = align.max(field_align);
            fields.push((offset, ty));
        }
        Self::Struct(Rc::new(Struct {
            fields,
            size: round_up(size, align),
            align,
        }))
    }

    /// The distance between array elements. It saturates.
    pub(crate) fn size(&self) -> u32 {
        match self {
            Self::Int(bits) => bits.div_ceil(8).next_multiple_of(self.align()),
            Self::Array(count, element) => count.saturating_mul(element.size()),
            Self::Struct(layout) => layout.size,
        }
    }

    pub(crate) fn align(&self) -> u32 {
        match self {
            Self::Int(..=8) => 1,
            Self::Int(_) => 2,
            Self::Array(_, element) => element.align(),
            Self::Struct(layout) => layout.align,
        }
    }

    /// The offset and type of a field or element.
    pub(crate) fn member(&self, index: u32) -> Option<(u32, &Self)> {
        match self {
            Self::Int(_) => None,
            Self::Array(count, element) => {
                (index < *count).then(|| (index.saturating_mul(element.size()), &**element))
            }
            Self::Struct(layout) => layout.fields.get(index as usize).map(|(at, ty)| (*at, ty)),
        }
    }

    pub(crate) fn members(&self) -> impl Iterator<Item = (u32, &Self)> {
        (0..).map_while(|index| self.member(index))
    }

    /// The offset and width of each integer inside, unless there are too many to hold as a value.
    pub(crate) fn scalars(&self) -> Option<Vec<(u32, u32)>> {
        const MOST_PARTS: usize = 256;
        let mut scalars = Vec::new();
        let mut work = vec![(0u32, self)];
        for _ in 0..MOST_PARTS {
            match work.pop() {
                None => return Some(scalars),
                Some((offset, Self::Int(bits))) => scalars.push((offset, *bits)),
                Some((offset, ty)) => {
                    let members: Vec<_> = ty.members().take(MOST_PARTS).collect();
                    let members = members.into_iter().rev();
                    work.extend(members.map(|(at, ty)| (offset.saturating_add(at), ty)));
                }
            }
        }
        None
    }
}
