//! Runs the real binary on the cases in `conformance/` and `scenarios/`. `README.md` has their keys.
//!
//! With `TEI_FS_CASE=cycle`, only the cases whose name holds "cycle" are run.

mod conformance;
mod folder;
mod group;
mod model;
mod scenarios;

/// What went wrong in a case, in words.
type Outcome<T = ()> = Result<T, String>;
