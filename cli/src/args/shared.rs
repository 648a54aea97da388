//! The options that several commands take.

use std::num::NonZeroUsize;

use bytesize::ByteSize;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, ValueEnum};
use inet_core::limits::THREADS;
use inet_core::{Engine, Number, Syntax};
use inet_workbench::{SYNTAXES, syntax_named};

pub(crate) type SyntaxArg = &'static dyn Syntax;

pub(super) fn syntax() -> impl TypedValueParser<Value = SyntaxArg> {
    let names = PossibleValuesParser::new(SYNTAXES.iter().map(|syntax| syntax.name()));
    names.try_map(|name| syntax_named(&name).ok_or("no such syntax"))
}

fn threads(text: &str) -> Result<NonZeroUsize, String> {
    let count = text.parse::<NonZeroUsize>().ok().filter(|count| count.get() <= THREADS.max);
    count.ok_or_else(|| {
        format!("expected a number from 1 to {} (the limit {})", THREADS.max, THREADS.name)
    })
}

fn constant(text: &str) -> Result<(String, Number), String> {
    let (name, value) = text.split_once('=').ok_or("expected NAME=VALUE, as in N=5")?;
    if !name.starts_with(char::is_uppercase) {
        return Err("a constant's name starts with a capital".to_owned());
    }
    let value = value.parse().ok().filter(|&value| Number::wrapping(value).get() == value);
    let range = || format!("expected a whole number from {} to {}", Number::MIN, Number::MAX);
    Ok((name.to_owned(), Number::wrapping(value.ok_or_else(range)?)))
}

#[derive(Args, Clone, Default)]
#[command(next_help_heading = "Reading")]
pub(crate) struct Reading {
    /// The syntax of the input, if its extension does not tell
    #[arg(short, long, value_parser = syntax())]
    pub(crate) syntax: Option<SyntaxArg>,
    /// Supply Zamuza's missing rules for `Dup` and `Erase`
    #[arg(long)]
    pub(crate) derive: bool,
    /// Set a constant of an Inpla program, whatever its `const` says
    #[arg(short = 'd', long = "define", value_name = "NAME=VALUE", value_parser = constant)]
    pub(crate) constants: Vec<(String, Number)>,
    /// Take imported URLs from the cache only
    #[arg(long)]
    offline: bool,
    /// Fetch imported URLs again, however new the cache's copies are
    #[arg(long, conflicts_with = "offline")]
    refresh: bool,
}

/// When an imported URL is fetched.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Network {
    Never,
    WhenStale,
    Always,
}

impl Reading {
    pub(crate) fn network(&self) -> Network {
        match (self.offline, self.refresh) {
            (true, _) => Network::Never,
            (_, true) => Network::Always,
            _ => Network::WhenStale,
        }
    }
}

#[derive(Clone, Copy, Default, PartialEq, ValueEnum)]
pub(crate) enum EngineArg {
    /// The reference reducer first, and the native engine if the run is long
    #[default]
    Auto,
    /// A plain port graph on one thread
    Reference,
    /// Rules compiled to machine code
    Native,
}

impl From<EngineArg> for Engine {
    fn from(engine: EngineArg) -> Self {
        match engine {
            EngineArg::Auto => Engine::Auto,
            EngineArg::Reference => Engine::Reference,
            EngineArg::Native => Engine::Native,
        }
    }
}

#[derive(Args, Clone, Copy, Default)]
#[command(next_help_heading = "Reducing")]
pub(crate) struct Reducing {
    /// Which reducer runs
    #[arg(long, value_enum, default_value_t)]
    pub(crate) engine: EngineArg,
    /// The native engine's threads [default: one for each core]
    #[arg(long, value_name = "N", value_parser = threads)]
    pub(crate) threads: Option<NonZeroUsize>,
    /// What the random numbers start from
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub(crate) seed: u64,
    /// Stop a run that needs more interactions
    #[arg(long, value_name = "N")]
    pub(crate) max_interactions: Option<u64>,
    /// Stop a net that needs more memory, such as 500MB or 2GiB [default: half of what is free]
    #[arg(long, value_name = "SIZE")]
    pub(crate) max_memory: Option<ByteSize>,
}

#[derive(Args, Clone, Copy)]
pub(crate) struct Laziness {
    /// Fire only the pairs that the results depend on
    #[arg(long)]
    lazy: bool,
    /// Run lazily, stop this many nodes deep and print `...`
    #[arg(long, value_name = "N")]
    pub(crate) depth: Option<usize>,
}

impl Laziness {
    /// How deep the results are followed, if the run is lazy.
    pub(crate) fn demand(self) -> Option<usize> {
        self.depth.or(self.lazy.then_some(usize::MAX))
    }
}
