//! The `inet` binary, as a user meets it.

mod compile;
mod diagnostics;
mod fetching;
mod files;
mod graph;
mod imports;
mod inpla;
mod interactive;
mod limits;
mod memory;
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
