//! The library, tested as its users see it. One binary, since linking is most of a test's cost.

mod brute_force;
mod completion;
mod derived;
mod documents;
mod edits;
mod examples;
mod generated;
mod golden;
mod hostile;
mod laws;
mod reading;
mod round_trip;
mod streams;
mod support;
mod values;
