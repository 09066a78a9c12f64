//! Tests through the library and the command line. They share one binary, since each link costs seconds.

mod cli;
mod cuts;
mod hardware;
mod language;
mod lessons;
mod limits;
mod links;
mod listings;
mod meanings;
mod mutants;
mod replay;
mod review;
mod spin;
mod support;
mod threads;
mod translate_c;
mod verdicts;
mod witnesses;
