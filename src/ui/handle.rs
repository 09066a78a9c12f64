//! How the model lends its parts to components.

use std::ops::Deref;
use std::rc::Rc;

/// A part of the model that is cheap to clone and to compare: it equals only its own clones.
///
/// [`Handle::edit`] copies the part while anyone else holds it. So a component whose props still
/// equal last time's has seen every change, and Yew is right to skip it.
#[derive(Debug, Default)]
pub struct Handle<T>(Rc<T>);

impl<T> Handle<T> {
    pub fn new(part: T) -> Handle<T> {
        Handle(Rc::new(part))
    }
}

impl<T: Clone> Handle<T> {
    pub fn edit(&mut self) -> &mut T {
        Rc::make_mut(&mut self.0)
    }
}

impl<T> Clone for Handle<T> {
    fn clone(&self) -> Handle<T> {
        Handle(Rc::clone(&self.0))
    }
}

impl<T> Deref for Handle<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.0
    }
}

impl<T> PartialEq for Handle<T> {
    fn eq(&self, other: &Handle<T>) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
    }
}
