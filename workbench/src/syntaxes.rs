//! The table of syntaxes.

use inet_core::Syntax;
use inet_syntax_cuts::{Cuts, Defs};
use inet_syntax_inpla::Inpla;
use inet_syntax_postfix::Dialect;
use inet_syntax_zamuza::Zamuza;

/// Every syntax that `inet` knows.
pub const SYNTAXES: &[&dyn Syntax] =
    &[&Dialect::Postfix, &Dialect::Forth, &Zamuza, &Cuts, &Inpla, &Defs, &Dialect::Fth];

/// The syntax whose [`Syntax::name`] this is.
pub fn syntax_named(name: &str) -> Option<&'static dyn Syntax> {
    SYNTAXES.iter().copied().find(|syntax| syntax.name() == name)
}
