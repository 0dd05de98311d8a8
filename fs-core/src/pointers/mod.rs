//! Where pointers lead: addresses, prefixes, includes, libraries and root directories; and copying
//! their targets.

mod address;
mod applications;
mod cache;
mod copy;
mod files;
mod handover;
mod home;
mod includes;
mod options;
mod parts;
mod plan;
mod planner;
mod relocate;
mod request;
mod resolve;
mod resources;
mod roots;
mod selected;
mod selector;
mod splice;
mod survey;
mod view;

pub use options::Options;
pub use plan::Linked;

pub(crate) use address::{Address, bad_pointer, split_pointers};
pub(crate) use applications::Applications;
pub(crate) use cache::FileCache;
pub(crate) use files::{Commons, Files, Library};
pub(crate) use handover::Handover;
pub(crate) use home::{Home, Input};
pub(crate) use parts::{CorpusIds, PartWalk};
pub(crate) use plan::{Found, Plan, Referent, new_serial};
pub(crate) use planner::{Destination, Planner};
pub(crate) use relocate::relative_address;
pub(crate) use resolve::{Lead, Unreached};
pub(crate) use survey::included_files;
pub(crate) use view::{At, Declared, Header, Inclusion, Member, Part, View};
