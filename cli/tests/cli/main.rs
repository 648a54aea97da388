//! The `inet` binary, as a user meets it.

mod compile;
mod defs;
mod diagnostics;
mod fetching;
mod files;
mod formatting;
mod fth;
mod graph;
mod imports;
mod inpla;
mod interactive;
mod limits;
mod lsp;
mod memory;
mod mixing;
mod output;
mod run;
mod sandbox;
mod serve;
mod signals;
mod sizes;
mod stored;
mod strict;
mod terminal;
mod translate;
mod web;
