//! The steps of a routine while they are being written.

use super::{Code, Label, Source, Step, Value, Variable, Word};

pub(super) struct Draft {
    pub(super) parameters: Vec<Value>,
    steps: Vec<Step>,
    value_count: usize,
    variable_count: usize,
    /// For each label, how many steps go there.
    arrivals: Vec<usize>,
}

impl Draft {
    /// The `parameters` are among the first `value_count` values.
    pub(super) fn new(parameters: impl Iterator<Item = usize>, value_count: usize) -> Self {
        Self {
            parameters: parameters.map(Value::new).collect(),
            steps: Vec::new(),
            value_count,
            variable_count: 0,
            arrivals: Vec::new(),
        }
    }

    pub(super) fn push(&mut self, step: Step) {
        step.targets().into_iter().for_each(|label| self.arrivals[label.index()] += 1);
        self.steps.push(step);
    }

    pub(super) fn value(&mut self, source: Source) -> Value {
        let value = Value::new(self.value_count);
        self.value_count += 1;
        self.steps.push(Step::Let(value, source));
        value
    }

    pub(super) fn is_loaded_from(&self, word: Word, address: Value, field: usize) -> bool {
        self.steps.iter().rev().any(|step| {
            matches!(*step, Step::Let(to, Source::Load(at, own)) if (Word::Value(to), at, own) == (word, address, field))
        })
    }

    pub(super) fn variable(&mut self) -> Variable {
        self.variable_count += 1;
        Variable::new(self.variable_count - 1)
    }

    pub(super) fn label(&mut self) -> Label {
        self.arrivals.push(0);
        Label::new(self.arrivals.len() - 1)
    }

    /// Goes on at a label that all its jumps have been written for, and tells whether there was one.
    pub(super) fn enter(&mut self, label: Label, is_cold: bool) -> bool {
        match (self.arrivals[label.index()], self.steps.last()) {
            (0, _) => return false,
            (1, Some(&Step::Jump(last))) if last == label => drop(self.steps.pop()),
            _ => self.steps.push(Step::Label { label, is_cold }),
        }
        true
    }

    /// Leaves out the values that nothing reads, such as a field that stays where it is.
    pub(super) fn finish(self) -> Code {
        let mut is_read = vec![false; self.value_count];
        let is_needed = |step: &Step| {
            if matches!(*step, Step::Let(to, source) if source.is_pure() && !is_read[to.index()]) {
                return false;
            }
            for word in step.words() {
                if let Word::Value(value) = word {
                    is_read[value.index()] = true;
                }
            }
            true
        };
        let mut steps: Vec<Step> = self.steps.into_iter().rev().filter(is_needed).collect();
        steps.reverse();
        let Self { parameters, value_count, variable_count, .. } = self;
        Code {
            parameters,
            holder: None,
            nests: steps.iter().any(|step| matches!(step, Step::Call { .. })),
            steps,
            value_count,
            variable_count,
            label_count: self.arrivals.len(),
        }
    }
}
