//! The parts of a word that are worked out only when a column or a pattern names them: `in`, `dep`, and a
//! few [facts](facts) such as `sentence.number`.
#![allow(missing_docs, reason = "only the workspace sees these items")]

mod covered;
mod dependencies;
mod facts;
mod lookup;
mod milestones;
mod nearby_ids;
mod phrase;
mod request;
mod steps;
mod store;
mod surroundings;
mod walk;

pub(super) use facts::Fact;
pub(super) use request::{Asked, Request, SignatureScope};
pub(super) use steps::{End, OWN_VALUE, Steps, check_path};
pub(super) use store::Store;
pub(super) use surroundings::Anchor;
