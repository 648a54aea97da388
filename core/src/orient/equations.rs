//! Sparse Gaussian elimination over GF(2).

/// The sum of some unknowns is `is_odd`.
#[derive(Clone, Debug, Default)]
pub(super) struct Equation {
    /// Sorted, and each at most once.
    pub(super) unknowns: Vec<usize>,
    pub(super) is_odd: bool,
}

impl Equation {
    pub(super) fn new(mut terms: Vec<usize>, is_odd: bool) -> Self {
        terms.sort_unstable();
        let uncancelled = terms.chunk_by(|a, b| a == b).filter(|same| same.len() % 2 == 1);
        Self { unknowns: uncancelled.map(|same| same[0]).collect(), is_odd }
    }
}

pub(super) struct System {
    /// For each solved unknown, the sum of lesser unknowns that it equals.
    solved: Vec<Option<Equation>>,
    /// Unknowns below this are never solved. They tag equations, to trace a contradiction.
    tags: usize,
}

impl System {
    pub(super) fn new(tags: usize, unknowns: usize) -> Self {
        Self { solved: vec![None; tags + unknowns], tags }
    }

    /// Adds an equation, or gives the tags of those that it contradicts, its own among them.
    pub(super) fn add(&mut self, equation: &Equation) -> Result<(), Vec<usize>> {
        for &unknown in &equation.unknowns {
            self.refresh(unknown);
        }
        let mut rest = self.substituted(equation);
        match rest.unknowns.pop_if(|greatest| *greatest >= self.tags) {
            Some(greatest) => self.solved[greatest] = Some(rest),
            None if rest.is_odd => return Err(rest.unknowns),
            None => {}
        }
        Ok(())
    }

    fn substituted(&self, equation: &Equation) -> Equation {
        let (mut terms, mut is_odd) = (Vec::new(), equation.is_odd);
        for &unknown in &equation.unknowns {
            match &self.solved[unknown] {
                Some(sum) => {
                    terms.extend(&sum.unknowns);
                    is_odd ^= sum.is_odd;
                }
                None => terms.push(unknown),
            }
        }
        Equation::new(terms, is_odd)
    }

    /// Rewrites a solved unknown in terms of unsolved ones only, which keeps chains short.
    fn refresh(&mut self, unknown: usize) {
        let mut pending = vec![(unknown, false)];
        while let Some((unknown, are_terms_fresh)) = pending.pop() {
            let Some(sum) = &self.solved[unknown] else { continue };
            if are_terms_fresh {
                self.solved[unknown] = Some(self.substituted(sum));
                continue;
            }
            let mut stale =
                sum.unknowns.iter().filter(|&&term| self.solved[term].is_some()).peekable();
            if stale.peek().is_some() {
                pending.push((unknown, true));
                pending.extend(stale.map(|&term| (term, false)));
            }
        }
    }
}
