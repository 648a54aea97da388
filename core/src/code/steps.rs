//! The instructions of a routine.

use std::ops::RangeInclusive;

use crate::index::index;
use crate::plan::{TableId, Tag};
use crate::{Number, Operator, RuleId};

index! {
    /// A word or an address that is assigned once, before all its uses.
    pub(crate) Value
}

index! {
    /// Holds a word that several paths assign.
    pub(crate) Variable
}

index! {
    /// A place in a routine.
    pub(crate) Label
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Word {
    Value(Value),
    Number(Number),
    /// A node without auxiliary ports.
    Atom(Tag),
    /// What an empty cell holds.
    Nothing,
}

/// The tag of a node.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Mark {
    Known(Tag),
    /// That of this word.
    Like(Value),
    /// The same, where the word has no address to leave out.
    LookedUp(Value),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Source {
    Variable(Variable),
    /// The address of a node's fields.
    Address(Word),
    /// What is in a field at an address.
    Load(Value, usize),
    /// The address of that field.
    Field(Value, usize),
    /// What is in the cell at an address, which another thread may fill.
    Content(Value),
    /// The word for the node at an address.
    Node(Mark, Value),
    /// The word for a node's tag alone.
    Atom(Value),
    /// The node without ports that a table has for an owner and a facing tag.
    LookUp(TableId, [Mark; 2]),
    /// The address of a new block for so many fields.
    Allocation(usize),
    /// The word for both ends of a new wire.
    Wire,
    /// A divisor, like the bound of a random number, is never zero.
    Binary(Operator, Word, Word),
    /// The second if the first is not zero, and else the third.
    Select(Word, Word, Word),
    Wrap32(Word),
    Random(Word),
    Fresh,
}

#[derive(Clone, Debug)]
pub(crate) enum Test {
    /// Whether the slice goes on. A back end ends it when a routine starts with a deep stack.
    HasFuel,
    /// The same, but it fails earlier when a look at a list is due.
    IsBeforeLook,
    IsWire(Word),
    /// Whether it is not [`Word::Nothing`].
    IsWord(Word),
    IsAmong(Word, RangeInclusive<Tag>),
    AreNumbers(Vec<Word>),
    /// Whether a number is not zero.
    IsTrue(Word),
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Argument {
    Word(Word),
    /// A place on the stack, which is read into the variable after the call.
    Output(Variable),
    /// The same, but the variable is written there before.
    Loan(Variable),
}

impl Argument {
    pub(crate) fn output(&self) -> Option<Variable> {
        if let Argument::Output(variable) | Argument::Loan(variable) = *self {
            Some(variable)
        } else {
            None
        }
    }

    pub(crate) fn word(&self) -> Option<Word> {
        if let Argument::Word(word) = *self { Some(word) } else { None }
    }
}

/// The arguments of a routine are the facing word and one for each port that it does not return.
#[derive(Clone, Debug)]
pub(crate) enum Step {
    Let(Value, Source),
    Set(Variable, Word),
    Store {
        address: Value,
        field: usize,
        word: Word,
    },
    /// Frees a node, or without fields a cell.
    Free {
        address: Value,
        fields: usize,
    },
    Link(Word, Word),
    /// The same in a whole entry, where a pair that it makes may fire at once.
    Meet(Word, Word),
    /// Links a node to a wire that was just seen empty.
    Fill {
        wire: Word,
        node: Word,
    },
    /// Leaves the routine's own node to the runtime. It faces no wire.
    Suspend {
        node: Word,
        facing: Word,
    },
    /// The same for a node with a gap, which is not linked before all calls have returned. It may face a wire.
    Defer {
        node: Word,
        facing: Word,
    },
    /// Takes the look that is due. If the word starts a scattered list, its later cells move together.
    Gather(Word),
    /// Asks for the node that a word names. It is only a hint, so any word will do.
    Prefetch(Word),
    /// Accounts for a rule, with those that were fired in it at compile time.
    Count {
        rule: RuleId,
        interactions: u32,
        node_change: i32,
    },
    /// Notes a round that a fold had left waiting. A slice that held the fold whole would leave none.
    CountFolded,
    /// Goes on, unless a thread has kept some rounds of this loop and done them all.
    CountRound {
        #[cfg_attr(not(feature = "native"), expect(dead_code))]
        tag: Tag,
        otherwise: Label,
    },
    Call {
        tag: Tag,
        arguments: Vec<Argument>,
        result: Option<Variable>,
    },
    /// Goes on if the test holds.
    Require {
        test: Test,
        otherwise: Label,
    },
    /// Follows a step that does not go on, which each of the rest is.
    Label {
        label: Label,
        is_cold: bool,
    },
    Jump(Label),
    /// The likeliest tags come first.
    Switch {
        word: Word,
        cases: Vec<(RangeInclusive<Tag>, Label)>,
        otherwise: Label,
    },
    /// Starts the routine again with other arguments.
    Repeat(Vec<Word>),
    TailCall {
        tag: Tag,
        arguments: Vec<Word>,
    },
    Return(Option<Word>),
}

impl Mark {
    /// A word with this tag.
    pub(crate) fn word(self) -> Word {
        match self {
            Mark::Known(tag) => Word::Atom(tag),
            Mark::Like(other) | Mark::LookedUp(other) => Word::Value(other),
        }
    }
}

impl Source {
    /// Whether it may be left out if its value is not used.
    pub(super) fn is_pure(self) -> bool {
        !matches!(self, Source::Random(_) | Source::Fresh)
    }

    fn words(self) -> Vec<Word> {
        match self {
            Source::Variable(_) | Source::Allocation(_) | Source::Wire | Source::Fresh => vec![],
            Source::Address(word) | Source::Wrap32(word) | Source::Random(word) => vec![word],
            Source::Node(mark, at) => vec![mark.word(), Word::Value(at)],
            Source::LookUp(_, marks) => marks.map(Mark::word).to_vec(),
            Source::Load(at, _) | Source::Field(at, _) | Source::Content(at) | Source::Atom(at) => {
                vec![Word::Value(at)]
            }
            Source::Binary(_, a, b) => vec![a, b],
            Source::Select(test, a, b) => vec![test, a, b],
        }
    }
}

impl Test {
    fn words(&self) -> Vec<Word> {
        match self {
            Test::HasFuel | Test::IsBeforeLook => vec![],
            Test::IsWire(word)
            | Test::IsWord(word)
            | Test::IsAmong(word, _)
            | Test::IsTrue(word) => vec![*word],
            Test::AreNumbers(words) => words.clone(),
        }
    }
}

impl Step {
    /// What it reads.
    pub(super) fn words(&self) -> Vec<Word> {
        match self {
            Step::Let(_, source) => source.words(),
            Step::Set(_, word)
            | Step::Switch { word, .. }
            | Step::Gather(word)
            | Step::Prefetch(word)
            | Step::Return(Some(word)) => {
                vec![*word]
            }
            Step::Store { address, word, .. } => vec![Word::Value(*address), *word],
            Step::Free { address, .. } => vec![Word::Value(*address)],
            Step::Link(a, b)
            | Step::Meet(a, b)
            | Step::Fill { wire: a, node: b }
            | Step::Defer { node: a, facing: b }
            | Step::Suspend { node: a, facing: b } => vec![*a, *b],
            Step::Require { test, .. } => test.words(),
            Step::Call { arguments, .. } => arguments.iter().filter_map(Argument::word).collect(),
            Step::Repeat(words) | Step::TailCall { arguments: words, .. } => words.clone(),
            Step::Count { .. }
            | Step::CountFolded
            | Step::CountRound { .. }
            | Step::Label { .. }
            | Step::Jump(_)
            | Step::Return(None) => vec![],
        }
    }

    /// Where it may go.
    pub(super) fn targets(&self) -> Vec<Label> {
        match self {
            Step::Jump(label)
            | Step::Require { otherwise: label, .. }
            | Step::CountRound { otherwise: label, .. } => vec![*label],
            Step::Switch { cases, otherwise, .. } => {
                cases.iter().map(|(_, label)| *label).chain([*otherwise]).collect()
            }
            _ => vec![],
        }
    }
}
