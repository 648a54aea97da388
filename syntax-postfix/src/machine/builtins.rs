//! The built-in words of each dialect.

use super::scalars::Computation;
use crate::Dialect;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Builtin {
    Type,
    /// Pops this many values, and pushes those at these positions among them.
    Shuffle(usize, &'static [usize]),
    Connect,
    Pair,
    Apply,
    Spread,
    Compute(Computation),
    Equal,
    Assert,
    Request(Request),
    /// Dumps the reference implementation's own state, which `inet` does not have.
    Dump,
}

/// Words only move the ends of wires, so reducing and showing can be left to the caller.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Request {
    /// Reduces the component of the top port.
    Run,
    /// Reduces the whole net.
    Interact,
    Inspect,
    /// Inspects before and after it reduces the whole net.
    InspectRun,
    /// Adds the top to the line.
    Print,
    Newline,
    PrintStack,
}

const SWAP: Builtin = Builtin::Shuffle(2, &[1, 0]);
const ROT: Builtin = Builtin::Shuffle(3, &[1, 2, 0]);

const POSTFIX: &[(&str, Builtin)] = &[
    ("@Type", Builtin::Type),
    ("@swap", SWAP),
    ("@rot", ROT),
    ("@connect", Builtin::Connect),
    ("@wire/pair", Builtin::Pair),
    ("@apply", Builtin::Apply),
    ("@spread", Builtin::Spread),
    ("@run", Builtin::Request(Request::Run)),
    ("@inspect", Builtin::Request(Request::Inspect)),
];

const FORTH: &[(&str, Builtin)] = &[
    ("@swap", SWAP),
    ("@rot", ROT),
    ("@wire/connect", Builtin::Connect),
    ("@wire/pair", Builtin::Pair),
    ("@interact", Builtin::Request(Request::Interact)),
    ("@wire/print-net", Builtin::Request(Request::Inspect)),
    ("@print-value-stack", Builtin::Request(Request::PrintStack)),
    ("@print-return-stack", Builtin::Dump),
    ("@print-current-worker", Builtin::Dump),
];

const FTH: &[(&str, Builtin)] = &[
    ("connect", Builtin::Connect),
    ("link", Builtin::Pair),
    ("run", Builtin::Request(Request::Interact)),
    ("inspect-run", Builtin::Request(Request::InspectRun)),
    ("dup", Builtin::Shuffle(1, &[0, 0])),
    ("drop", Builtin::Shuffle(1, &[])),
    ("swap", SWAP),
    ("rot", ROT),
    ("over", Builtin::Shuffle(2, &[0, 1, 0])),
    ("tuck", Builtin::Shuffle(2, &[1, 0, 1])),
    ("true", Builtin::Compute(Computation::Constant(true))),
    ("false", Builtin::Compute(Computation::Constant(false))),
    ("not", Builtin::Compute(Computation::Not)),
    ("and", Builtin::Compute(Computation::Logic(|a, b| a && b))),
    ("or", Builtin::Compute(Computation::Logic(|a, b| a || b))),
    ("eq", Builtin::Equal),
    ("ok", Builtin::Assert),
    ("iadd", Builtin::Compute(Computation::Ints(i64::checked_add))),
    ("isub", Builtin::Compute(Computation::Ints(i64::checked_sub))),
    ("imul", Builtin::Compute(Computation::Ints(|a, b| Some(a.wrapping_mul(b))))),
    ("idiv", Builtin::Compute(Computation::Ints(i64::checked_div))),
    ("imod", Builtin::Compute(Computation::Ints(i64::checked_rem))),
    ("fadd", Builtin::Compute(Computation::Floats(|a, b| a + b))),
    ("fsub", Builtin::Compute(Computation::Floats(|a, b| a - b))),
    ("fmul", Builtin::Compute(Computation::Floats(|a, b| a * b))),
    ("fdiv", Builtin::Compute(Computation::Floats(|a, b| a / b))),
    ("fmod", Builtin::Compute(Computation::Floats(|a, b| a % b))),
    ("int-to-float", Builtin::Compute(Computation::ToFloat)),
    ("float-to-int", Builtin::Compute(Computation::ToInt)),
    ("print", Builtin::Request(Request::Print)),
    ("newline", Builtin::Request(Request::Newline)),
    ("print-value-stack", Builtin::Request(Request::PrintStack)),
    ("print-return-stack", Builtin::Dump),
    ("print-worker", Builtin::Dump),
];

impl Dialect {
    pub(crate) fn builtins(self) -> &'static [(&'static str, Builtin)] {
        match self {
            Dialect::Postfix => POSTFIX,
            Dialect::Forth => FORTH,
            Dialect::Fth => FTH,
        }
    }

    pub(crate) fn builtin(self, name: &str) -> Option<Builtin> {
        self.builtins().iter().find(|(own, _)| *own == name).map(|&(_, builtin)| builtin)
    }
}
