//! Counts rules and rounds for `--profile`.

use inet_core::{Program, RuleId};

pub(crate) struct Profile {
    firings: Vec<u64>,
    rounds: u64,
    widest: usize,
}

impl Profile {
    pub(crate) fn new(program: &Program) -> Self {
        Self { firings: vec![0; program.rules().len()], rounds: 0, widest: 0 }
    }

    pub(crate) fn fired(&mut self, rule: RuleId) {
        self.firings[rule.index()] += 1;
    }

    pub(crate) fn round(&mut self, width: usize) {
        (self.rounds, self.widest) = (self.rounds + 1, self.widest.max(width));
    }

    pub(crate) fn report(&self, program: &Program) -> String {
        let total: u64 = self.firings.iter().sum();
        let mut fired: Vec<_> =
            program.rules().zip(&self.firings).filter(|(_, count)| **count > 0).collect();
        fired.sort_by_key(|(_, count)| std::cmp::Reverse(**count));
        let mut text = format!("{:>12}  {:>6}  rule\n", "interactions", "share");
        for (rule, &count) in fired {
            let (left, right) = (&program[rule.left].name, &program[rule.right].name);
            text += &format!(
                "{count:>12}  {:>5.1}%  {left} >< {right}\n",
                100.0 * count as f64 / total as f64
            );
        }
        text += &format!("{total:>12}          in all\n");
        // A lazy run has no rounds.
        if self.rounds > 0 {
            let mean = total as f64 / self.rounds as f64;
            text += &format!(
                "parallel rounds: {}, mean width: {mean:.2}, greatest width: {}\n",
                self.rounds, self.widest
            );
        }
        text
    }
}
