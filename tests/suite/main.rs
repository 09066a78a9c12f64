//! Tests through the library and the command line. They share one binary, since each link costs seconds.

mod cli;
mod cuts;
mod hardware;
mod judges;
mod language;
mod lessons;
mod limits;
mod links;
mod listings;
mod meanings;
mod mutants;
mod orders;
mod primitives;
mod replay;
mod review;
mod spin;
mod support;
mod threads;
mod translate_java;
mod translate_python;
mod translated;
mod translate_c;
mod verdicts;
mod witnesses;
