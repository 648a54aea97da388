//! The ints, floats and truth values of fth. They live on the stack, and never enter a net.

use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Scalar {
    Int(i64),
    /// The bits of a double.
    Float(u64),
    Truth(bool),
}

/// The reference keeps a tag in this many bits of each value.
const TAG_BITS: u32 = 3;

impl Scalar {
    fn int(value: i64) -> Self {
        Self::Int(value << TAG_BITS >> TAG_BITS)
    }

    fn float(value: f64) -> Self {
        Self::Float(value.to_bits() >> TAG_BITS << TAG_BITS)
    }

    /// The number that a token is, if it is one. Too many digits wrap, as arithmetic does.
    pub(crate) fn parse(token: &str) -> Option<Self> {
        let unsigned = token.strip_prefix(['+', '-']).unwrap_or(token);
        let based = [("0x", 16), ("0o", 8)]
            .into_iter()
            .find_map(|(prefix, base)| Some((unsigned.strip_prefix(prefix)?, base)));
        let (digits, base) = based.unwrap_or((unsigned, 10));
        let add_digit = |sum: i64, digit: char| {
            Some(sum.wrapping_mul(base.into()).wrapping_add(digit.to_digit(base)?.into()))
        };
        match digits.chars().try_fold(0, add_digit).filter(|_| !digits.is_empty()) {
            Some(size) => {
                Some(Self::int(if token.starts_with('-') { size.wrapping_neg() } else { size }))
            }
            None => token.parse().ok().map(Self::float),
        }
    }

    pub(crate) fn kind(self) -> &'static str {
        match self {
            Scalar::Int(_) => "an int",
            Scalar::Float(_) => "a float",
            Scalar::Truth(_) => "a truth value",
        }
    }
}

/// C's `%.17g`, with a point.
fn general(value: f64) -> String {
    let scientific = format!("{value:.16e}");
    let Some((digits, exponent)) = scientific.split_once('e') else {
        return scientific.to_lowercase();
    };
    let exponent: i32 = exponent.parse().unwrap_or_default();
    let (digits, suffix) = match usize::try_from(16 - exponent) {
        Ok(decimals) if exponent >= -4 => (format!("{value:.decimals$}"), String::new()),
        _ => (digits.to_owned(), format!("e{exponent:+03}")),
    };
    let (whole, fraction) = digits.split_once('.').unwrap_or((&digits, ""));
    format!("{whole}.{:0<1}{suffix}", fraction.trim_end_matches('0'))
}

impl fmt::Display for Scalar {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Scalar::Int(value) => value.fmt(f),
            Scalar::Float(bits) => f.write_str(&general(f64::from_bits(bits))),
            Scalar::Truth(holds) => holds.fmt(f),
        }
    }
}

/// A word that computes one value from the top ones.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Computation {
    Constant(bool),
    Not,
    Logic(fn(bool, bool) -> bool),
    /// Nothing stands for a division by zero.
    Ints(fn(i64, i64) -> Option<i64>),
    Floats(fn(f64, f64) -> f64),
    ToFloat,
    ToInt,
}

impl Computation {
    /// How many operands it takes, and one of their kind.
    pub(crate) fn operands(self) -> (usize, Scalar) {
        match self {
            Computation::Constant(_) => (0, Scalar::Truth(true)),
            Computation::Not => (1, Scalar::Truth(true)),
            Computation::Logic(_) => (2, Scalar::Truth(true)),
            Computation::Ints(_) => (2, Scalar::Int(0)),
            Computation::Floats(_) => (2, Scalar::Float(0)),
            Computation::ToFloat => (1, Scalar::Int(0)),
            Computation::ToInt => (1, Scalar::Float(0)),
        }
    }

    pub(crate) fn apply(self, operands: &[Scalar]) -> Option<Scalar> {
        use Scalar::{Float, Int, Truth};
        Some(match (self, operands) {
            (Computation::Constant(holds), []) => Truth(holds),
            (Computation::Not, &[Truth(a)]) => Truth(!a),
            (Computation::Logic(combine), &[Truth(a), Truth(b)]) => Truth(combine(a, b)),
            (Computation::Ints(combine), &[Int(a), Int(b)]) => Scalar::int(combine(a, b)?),
            (Computation::Floats(combine), &[Float(a), Float(b)]) => {
                Scalar::float(combine(f64::from_bits(a), f64::from_bits(b)))
            }
            (Computation::ToFloat, &[Int(a)]) => Scalar::float(a as f64),
            (Computation::ToInt, &[Float(a)]) => Scalar::int(f64::from_bits(a) as i64),
            _ => return None,
        })
    }
}
