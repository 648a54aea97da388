//! The `inet` binary, as a user meets it.

mod compile;
mod diagnostics;
mod files;
mod graph;
mod imports;
mod interactive;
mod limits;
mod output;
mod run;
mod sandbox;
mod serve;
mod sizes;
mod stored;
mod translate;
