//! `inet step`.

use std::collections::BTreeSet;

use inet_core::limits::STEPPER_INTERACTIONS;
use inet_core::read::counted;
use inet_core::{Move, Program, Sources, Stepper, Syntax};
use inet_workbench::pair_text;

use crate::args::Step;
use crate::files::input::Input;
use crate::files::names::is_standard_stream;
use crate::process::memory;
use crate::process::signals;
use crate::terminal::failure::{Failure, Outcome};
use crate::terminal::lines::{Line, Lines};
use crate::terminal::{console, messages};

const HELP: &str = "\
  N, fire N   fire active pair N; an empty line fires the first
  a, all      fire all the active pairs at once
  b, back [N] take back the last move, or the last N
  r, run [N]  run to the end, or for N interactions
  p, print    print the net
  l, list     list all the active pairs
  h, help     show this
  q, quit     leave
";

/// After each move, a larger net or a longer list is shown only when asked for.
const NODES_SHOWN: usize = 200;
const PAIRS_SHOWN: usize = 20;

struct Walkthrough<'a> {
    program: &'a Program,
    sources: &'a Sources,
    syntax: &'a dyn Syntax,
    rule_lines: Vec<String>,
    stepper: Stepper<'a>,
}

pub(super) fn step(args: &Step) -> Outcome {
    if args.files.iter().any(|path| is_standard_stream(path)) {
        return Err(Failure::usage(
            "`inet step` reads its commands from standard input",
            "name a file for the program",
        ));
    }
    let input = Input::read(&args.files, &args.reading)?.runnable()?;
    let (program, syntax) = (&input.reading.program, input.syntax);
    // Looking at the net copies it, at several times its size.
    let stepper = Stepper::with_seed(program, memory::limit(None) / 8, args.seed)
        .lazy(args.laziness.demand());
    let mut walkthrough = Walkthrough {
        program,
        sources: &input.sources,
        syntax,
        rule_lines: syntax.rule_lines(program),
        stepper,
    };

    let mut lines = Lines::new(None);
    if lines.is_interactive() {
        messages::tell("Enter fires the first pair; `help` lists the commands.\n");
    }
    console::print(&walkthrough.state(NODES_SHOWN, PAIRS_SHOWN))?;
    loop {
        let text = match lines.next("step> ")? {
            Line::Text(text) => text.trim().to_owned(),
            Line::Cancelled => continue,
            Line::End => return Ok(()),
        };
        match text.trim_start_matches(':').split_whitespace().collect::<Vec<_>>().as_slice() {
            ["q" | "quit" | "exit"] => return Ok(()),
            words => {
                let answer = walkthrough.obey(words);
                lines.resume()?;
                match answer {
                    Ok(answer) => console::print(&answer)?,
                    Err(complaint) => messages::tell(&format!("{complaint}\n")),
                }
            }
        }
    }
}

impl Walkthrough<'_> {
    fn obey(&mut self, words: &[&str]) -> Result<String, String> {
        let unknown = || format!("`{}` is not a command; `help` lists them", words.join(" "));
        let most = STEPPER_INTERACTIONS.max as u64;
        let step = match *words {
            ["h" | "help" | "?"] => {
                return Ok(HELP.lines().map(|line| format!("  {}\n", line.trim_start())).collect());
            }
            ["p" | "print"] => {
                return Ok(self.syntax.notation().print(self.program, &self.stepper.view().0));
            }
            ["l" | "list"] => return Ok(self.state(0, usize::MAX)),
            ["b" | "back" | "undo"] => return self.back(1),
            ["b" | "back" | "undo", count] => {
                return self
                    .back(count.parse().ok().filter(|&count| count > 0).ok_or_else(unknown)?);
            }
            [] | ["f" | "fire"] => Move::Fire(0),
            ["a" | "all"] => Move::Round,
            ["r" | "run"] => Move::Run(most),
            ["r" | "run", count] => {
                Move::Run(count.parse::<u64>().map_err(|_| unknown())?.min(most))
            }
            [number] | ["f" | "fire", number] => {
                Move::Fire(number.parse::<usize>().map_err(|_| unknown())?.wrapping_sub(1))
            }
            _ => return Err(unknown()),
        };
        signals::listen();
        let mut fired = BTreeSet::new();
        let may_fire = |rule| {
            fired.extend((!signals::has_come()).then_some(rule));
            !signals::has_come()
        };
        match (self.stepper.make(step, may_fire), self.stepper.active_count()) {
            _ if let Some(error) = self.stepper.failure() => {
                messages::warn(std::slice::from_ref(error), self.sources)
            }
            (0, 0) => return Err("no pair can fire".to_owned()),
            (0, active) if !self.stepper.is_full() => {
                return Err(format!("the pairs are numbered from 1 to {active}"));
            }
            _ if self.stepper.is_full() => messages::tell("the memory limit was reached\n"),
            (fired, 1..) if fired == most => {
                messages::tell(&format!("paused at the limit {}\n", STEPPER_INTERACTIONS.name))
            }
            _ => {}
        }
        let rules = fired
            .iter()
            .take(PAIRS_SHOWN)
            .map(|rule| format!("Fired {}\n", self.rule_lines[rule.index()]));
        Ok(rules.collect::<String>() + &self.state(NODES_SHOWN, PAIRS_SHOWN))
    }

    fn back(&mut self, count: usize) -> Result<String, String> {
        match self.stepper.undo_many(count) {
            0 => Err("this is the start".to_owned()),
            _ => Ok(self.state(NODES_SHOWN, PAIRS_SHOWN)),
        }
    }

    fn state(&self, most_nodes: usize, most_pairs: usize) -> String {
        let (net, pairs) = self.stepper.view();
        let idle = self.stepper.idle_count();
        let stuck = net.active_pairs().count() - pairs.len() - idle;
        let mut text =
            format!("After {}: ", counted(self.stepper.interactions() as usize, "interaction"));
        text += &match (pairs.len(), idle) {
            (0, 0) => "normal form".to_owned(),
            (count, 0) => counted(count, "active pair"),
            (count, _) => format!("{}, {idle} not needed", counted(count, "active pair")),
        };
        text += &if stuck > 0 {
            format!(", {}\n", counted(stuck, "stuck pair"))
        } else {
            "\n".to_owned()
        };
        if net.node_count() <= most_nodes {
            text.extend(
                self.syntax
                    .notation()
                    .print(self.program, &net)
                    .lines()
                    .map(|line| format!("    {line}\n")),
            );
        } else {
            text += &format!("    ({}; `print` shows them)\n", counted(net.node_count(), "node"));
        }
        for (number, pair) in (1..).zip(&pairs).take(most_pairs) {
            text += &format!("  [{number}] {}\n", pair_text(self.program, &net, pair.nodes));
        }
        text.extend((pairs.len() > most_pairs).then_some("  (`list` shows the rest)\n"));
        text
    }
}
