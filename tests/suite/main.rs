//! Tests through the library and the command line. They share one binary, since each link costs seconds.

mod cli;
mod cuts;
mod hardware;
mod language;
mod lessons;
mod limits;
mod links;
mod listings;
mod marking;
mod meanings;
mod mutants;
mod notations;
mod reading;
mod replay;
mod review;
mod spin;
mod support;
mod threads;
mod verdicts;
mod witnesses;
