//! Builds nodes as late as possible, in the memory of consumed ones where it can.

use super::draft::Draft;
use super::{Mark, Source, Step, Value, Variable, Word};
use crate::plan::Tag;

/// Somewhere that an output is written, or that a lent word is.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Destination {
    Variable(Variable),
    /// A field at an address.
    Field(Value, usize),
}

impl Destination {
    pub(super) fn content(self) -> Source {
        match self {
            Destination::Variable(variable) => Source::Variable(variable),
            Destination::Field(address, field) => Source::Load(address, field),
        }
    }

    pub(super) fn write(self, word: Word) -> Step {
        match self {
            Destination::Variable(variable) => Step::Set(variable, word),
            Destination::Field(address, field) => Step::Store { address, field, word },
        }
    }
}

/// What is known of a parameter or of a value of a plan.
#[derive(Clone, PartialEq)]
pub(super) enum Operand {
    /// With its tag, if that is known.
    Word(Word, Option<Tag>),
    /// A node that nothing has needed the address of yet.
    Unbuilt(Tag, Vec<Operand>),
    Place(Destination),
}

impl Operand {
    pub(super) fn unknown(value: Value) -> Self {
        Operand::Word(Word::Value(value), None)
    }

    pub(super) fn atom(tag: Tag) -> Self {
        Operand::Word(Word::Atom(tag), Some(tag))
    }

    /// The tag of one that was looked up.
    pub(super) fn mark(&self) -> Mark {
        match *self {
            Operand::Word(Word::Atom(tag), _) => Mark::Known(tag),
            Operand::Word(Word::Value(value), _) => Mark::LookedUp(value),
            _ => unreachable!("a table holds nodes without ports"),
        }
    }

    pub(super) fn tag(&self) -> Option<Tag> {
        match *self {
            Operand::Word(_, tag) => tag,
            Operand::Unbuilt(tag, _) => Some(tag),
            Operand::Place(_) => None,
        }
    }

    /// Whether building it takes a block for so many fields.
    pub(super) fn needs_block(&self, size: usize) -> bool {
        matches!(self, Operand::Unbuilt(_, fields)
            if fields.len() == size || fields.iter().any(|field| field.needs_block(size)))
    }
}

/// A node that has been consumed but not freed.
#[derive(Clone)]
pub(super) struct Spare {
    pub(super) mark: Mark,
    pub(super) word: Word,
    pub(super) address: Value,
    /// What it still holds.
    pub(super) fields: Vec<Word>,
}

/// Each path must build in these or free them.
#[derive(Clone, Default)]
pub(super) struct Spares(pub(super) Vec<Spare>);

impl Spares {
    pub(super) fn take_unwanted(&mut self, wanted: impl Fn(usize) -> bool) -> Spares {
        Spares(self.0.extract_if(.., |spare| !wanted(spare.fields.len())).collect())
    }

    pub(super) fn free(self, draft: &mut Draft) {
        for Spare { address, fields, .. } in self.0 {
            draft.push(Step::Free { address, fields: fields.len() });
        }
    }

    /// The word for an operand, or the address of a place in memory.
    pub(super) fn word(&mut self, draft: &mut Draft, operand: &Operand) -> Word {
        match *operand {
            Operand::Word(word, _) => word,
            Operand::Unbuilt(tag, ref fields) => {
                let fields: Vec<_> = fields.iter().map(|own| Some(self.word(draft, own))).collect();
                self.build(draft, Mark::Known(tag), &fields).0
            }
            Operand::Place(Destination::Field(address, 0)) => Word::Value(address),
            Operand::Place(Destination::Field(address, field)) => {
                Word::Value(draft.value(Source::Field(address, field)))
            }
            Operand::Place(Destination::Variable(_)) => unreachable!("a variable has no address"),
        }
    }

    /// Gives the node's word and address. A field without a word is left open.
    pub(super) fn build(
        &mut self,
        draft: &mut Draft,
        mark: Mark,
        fields: &[Option<Word>],
    ) -> (Word, Value) {
        let staying = |spare: &Spare| {
            spare.fields.iter().zip(fields).filter(|(old, new)| Some(**old) == **new).count()
        };
        let fitting = self.0.iter().enumerate().filter(|(_, own)| own.fields.len() == fields.len());
        let best = fitting.max_by_key(|(_, own)| staying(own) + usize::from(own.mark == mark));
        let spare = best.map(|(index, _)| index).map(|index| self.0.remove(index));
        let address = match &spare {
            Some(spare) => spare.address,
            None => draft.value(Source::Allocation(fields.len())),
        };
        for (field, word) in fields.iter().enumerate() {
            if let Some(word) = *word
                && spare.as_ref().is_none_or(|spare| spare.fields[field] != word)
            {
                draft.push(Step::Store { address, field, word });
            }
        }
        match spare {
            Some(spare) if spare.mark == mark => (spare.word, address),
            _ => (Word::Value(draft.value(Source::Node(mark, address))), address),
        }
    }
}
