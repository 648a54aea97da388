//! Arithmetic in Cranelift IR. A number `n` is the word `2n + 1`, in which sums and comparisons need
//! no shifts and overflow wraps at 63 bits by itself.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I32, I64};
use cranelift_codegen::ir::{InstBuilder, Value};

use super::clif::Emitter;
use crate::Operator;

const ZERO: i64 = 1;

/// What is divided by this much is too often beyond the reach of [`Emitter::rest_by_small`].
const LARGE_MODULUS: u64 = 1 << 24;

/// What is divided by more than this may be a fixed-point number, whose sign no processor predicts.
const LARGEST_RADIX: u64 = 16;

/// A word, with the cheaper forms that are at hand. Cranelift drops whichever is not used.
#[derive(Clone, Copy)]
pub(super) struct Computed {
    pub(super) word: Value,
    /// Something that is zero just if the number is.
    bits: Option<Value>,
    /// If it is the remainder by a power of two: the word that was divided, and that power.
    rest_of: Option<(Value, i64)>,
    /// The number itself, if that is a constant.
    constant: Option<i64>,
}

impl From<Value> for Computed {
    fn from(word: Value) -> Self {
        Self { word, bits: None, rest_of: None, constant: None }
    }
}

impl Emitter<'_> {
    pub(super) fn number(&mut self, number: i64) -> Computed {
        Computed {
            constant: Some(number),
            ..self.builder.ins().iconst(I64, number << 1 | 1).into()
        }
    }

    /// A byte that is 1 if the number is not zero, and else 0.
    pub(super) fn truth(&mut self, number: Computed) -> Value {
        let (bits, zero) = number.bits.map_or((number.word, ZERO), |bits| (bits, 0));
        self.builder.ins().icmp_imm_s(IntCC::NotEqual, bits, zero)
    }

    pub(super) fn wrap32(&mut self, number: Computed) -> Value {
        let plain = self.plain(number);
        let low = self.builder.ins().ireduce(I32, plain);
        let wrapped = self.builder.ins().sextend(I64, low);
        self.tagged(wrapped)
    }

    pub(super) fn binary(&mut self, operator: Operator, a: Computed, b: Computed) -> Computed {
        let mut compare = |test| match (a, b.constant, test) {
            (Computed { bits: Some(bits), .. }, Some(0), IntCC::Equal | IntCC::NotEqual) => {
                self.builder.ins().icmp_imm_u(test, bits, 0)
            }
            // Only a number that is not negative leaves a positive rest.
            (
                Computed { rest_of: Some((word, power)), .. },
                Some(1..),
                IntCC::Equal | IntCC::NotEqual,
            ) => {
                let sign_and_rest = self.builder.ins().band_imm_s(word, i64::MIN | (2 * power - 1));
                self.builder.ins().icmp(test, sign_and_rest, b.word)
            }
            _ => self.builder.ins().icmp(test, a.word, b.word),
        };
        let truth = match operator {
            Operator::Equal => compare(IntCC::Equal),
            Operator::Unequal => compare(IntCC::NotEqual),
            Operator::Less => compare(IntCC::SignedLessThan),
            Operator::AtMost => compare(IntCC::SignedLessThanOrEqual),
            Operator::Greater => compare(IntCC::SignedGreaterThan),
            Operator::AtLeast => compare(IntCC::SignedGreaterThanOrEqual),
            Operator::And | Operator::Or => {
                let (a, b, next) = (self.truth(a), self.truth(b), self.builder.ins());
                if operator == Operator::And { next.band(a, b) } else { next.bor(a, b) }
            }
            Operator::Add | Operator::Subtract => {
                let (a, b, next) = (a.word, self.doubled(b), self.builder.ins());
                return if operator == Operator::Add { next.iadd(a, b) } else { next.isub(a, b) }
                    .into();
            }
            Operator::Multiply
                if let (own, Computed { constant: Some(factor), .. })
                | (Computed { constant: Some(factor), .. }, own) = (a, b) =>
            {
                let product = self.builder.ins().imul_imm_s(own.word, factor);
                return self.builder.ins().iadd_imm_s(product, 1 - factor).into();
            }
            Operator::Multiply => {
                let (a, b) = (self.doubled(a), self.plain(b));
                let product = self.builder.ins().imul(a, b);
                return self.builder.ins().iadd_imm_s(product, 1).into();
            }
            Operator::Divide | Operator::Remainder => {
                let wants_rest = operator == Operator::Remainder;
                return match b.constant.map(u64::try_from) {
                    Some(Ok(radix @ 2..=LARGEST_RADIX)) if !wants_rest => {
                        self.without_digit(a, radix).into()
                    }
                    Some(Ok(power)) if power.is_power_of_two() => Computed {
                        bits: wants_rest
                            .then(|| self.builder.ins().band_imm_u(a.word, 2 * (power as i64 - 1))),
                        rest_of: wants_rest.then_some((a.word, power as i64)),
                        ..self.divided(a, b, wants_rest).into()
                    },
                    Some(Ok(modulus @ 1..LARGE_MODULUS)) if wants_rest => {
                        self.rest_by_small(a, modulus).into()
                    }
                    Some(Ok(divisor @ 1..)) => {
                        self.divided_by_constant(a, divisor, wants_rest).into()
                    }
                    _ => self.divided_by_unknown(a, b, wants_rest).into(),
                };
            }
        };
        let wide = self.builder.ins().uextend(I64, truth);
        Computed { bits: Some(truth), ..self.tagged(wide).into() }
    }

    /// The quotient, or else the remainder.
    fn divided(&mut self, a: Computed, b: Computed, wants_rest: bool) -> Value {
        let (a, b, next) = (self.plain(a), self.plain(b), self.builder.ins());
        let plain = if wants_rest { next.srem(a, b) } else { next.sdiv(a, b) };
        self.tagged(plain)
    }

    /// Multiplies by the reciprocal, after Granlund and Montgomery. With 63 bits to divide, that fits in
    /// a word and needs no correction. The divisor must be no power of two.
    fn divided_by_constant(&mut self, a: Computed, divisor: u64, wants_rest: bool) -> Value {
        let shift = divisor.ilog2();
        let reciprocal =
            self.constant(((1_u128 << (63 + shift)) / u128::from(divisor) + 1) as usize);
        let doubled = self.doubled(a);
        let high = self.builder.ins().smulhi(doubled, reciprocal);
        let floor = self.builder.ins().sshr_imm_u(high, i64::from(shift));
        let sign = self.builder.ins().sshr_imm_u(doubled, 63);
        let quotient = self.builder.ins().isub(floor, sign);
        if !wants_rest {
            return self.tagged(quotient);
        }
        let multiple = self.builder.ins().imul_imm_u(quotient, 2 * divisor as i64);
        self.builder.ins().isub(a.word, multiple)
    }

    /// The quotient by a small constant. That of `2a + 1`, if it is not negative, lacks only the bit of a number.
    fn without_digit(&mut self, a: Computed, radix: u64) -> Value {
        let is_natural = self.builder.ins().icmp_imm_s(IntCC::SignedGreaterThanOrEqual, a.word, 0);
        let shift = radix.ilog2();
        let direct = |out: &mut Self| {
            let scaled = if radix.is_power_of_two() {
                a.word
            } else {
                let reciprocal =
                    out.constant(((1_u128 << (64 + shift)) / u128::from(radix) + 1) as usize);
                out.builder.ins().umulhi(a.word, reciprocal)
            };
            let quotient = out.builder.ins().ushr_imm_u(scaled, i64::from(shift));
            out.builder.ins().bor_imm_u(quotient, 1)
        };
        self.either(is_natural, direct, |out| {
            let radix = out.number(radix as i64);
            out.divided(a, radix, false)
        })
    }

    /// Takes the remainder straight from the quotient's fraction, after Lemire, Kaser and Kurz. That of
    /// `2a + 1` by `2b` is the word that is wanted, if it is not negative and both fit in 64 bits together.
    fn rest_by_small(&mut self, a: Computed, modulus: u64) -> Value {
        let doubled = 2 * modulus;
        let high = self.builder.ins().ushr_imm_u(a.word, i64::from(doubled.leading_zeros()));
        let fits = self.builder.ins().icmp_imm_u(IntCC::Equal, high, 0);
        let direct = |out: &mut Self| {
            let fraction = out.builder.ins().imul_imm_u(a.word, (u64::MAX / doubled + 1) as i64);
            let doubled = out.constant(doubled as usize);
            out.builder.ins().umulhi(fraction, doubled)
        };
        self.either(fits, direct, |out| out.divided_by_constant(a, modulus, true))
    }

    /// Small numbers that are not negative take the processor's faster division.
    fn divided_by_unknown(&mut self, a: Computed, b: Computed, wants_rest: bool) -> Value {
        let both = self.builder.ins().bor(a.word, b.word);
        let high = self.builder.ins().ushr_imm_u(both, 32);
        let are_small = self.builder.ins().icmp_imm_u(IntCC::Equal, high, 0);
        let small = |out: &mut Self| {
            let [a, b] = [a.word, out.doubled(b)].map(|own| out.builder.ins().ireduce(I32, own));
            let next = out.builder.ins();
            let narrow = if wants_rest { next.urem(a, b) } else { next.udiv(a, b) };
            let wide = out.builder.ins().uextend(I64, narrow);
            if wants_rest { wide } else { out.tagged(wide) }
        };
        self.either(are_small, small, |out| out.divided(a, b, wants_rest))
    }

    fn plain(&mut self, number: Computed) -> Value {
        match number.constant {
            Some(constant) => self.builder.ins().iconst(I64, constant),
            None => self.builder.ins().sshr_imm_u(number.word, 1),
        }
    }

    fn doubled(&mut self, number: Computed) -> Value {
        match number.constant {
            Some(constant) => self.builder.ins().iconst(I64, 2 * constant),
            None => self.builder.ins().iadd_imm_s(number.word, -1),
        }
    }

    fn tagged(&mut self, plain: Value) -> Value {
        let doubled = self.builder.ins().ishl_imm_u(plain, 1);
        self.builder.ins().iadd_imm_s(doubled, 1)
    }
}
