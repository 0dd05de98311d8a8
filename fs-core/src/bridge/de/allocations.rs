//! The shared values that have been read from one structure, so that a label's places get one allocation.

use std::any::{Any, TypeId};
use std::cell::RefCell;
use std::rc::Rc;

use foldhash::HashMap;

use crate::value::NodeId;

#[derive(Clone, Default)]
pub struct Allocations(Rc<RefCell<ByNodeAndType>>);

type ByNodeAndType = HashMap<(NodeId, TypeId), Box<dyn Any>>;

impl Allocations {
    /// What has been read from this node as a `T` before, or else what `read` gives.
    pub fn get_or_read<T: Clone + 'static, E>(&self, id: NodeId, read: impl FnOnce() -> Result<T, E>) -> Result<T, E> {
        let key = (id, TypeId::of::<T>());
        if let Some(known) = self.0.borrow().get(&key).and_then(|known| known.downcast_ref::<T>()) {
            return Ok(known.clone());
        }
        let shared = read()?;
        self.0.borrow_mut().insert(key, Box::new(shared.clone()));
        Ok(shared)
    }
}
