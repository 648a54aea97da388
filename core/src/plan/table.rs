//! A symbol for each pair of an owner and a facing node.

use std::ops::RangeInclusive;

use super::Tag;
use crate::index::index;

index! {
    /// One of a program's tables.
    pub(crate) TableId
}

/// A pair is at `facing * stride + owner - bias`. In a loop the owner comes from the last look-up, so
/// it is not the one to multiply.
#[derive(Debug)]
pub(crate) struct Table {
    pub(crate) stride: usize,
    pub(crate) bias: usize,
    pub(crate) tags: Vec<Tag>,
}

impl Table {
    /// Its tags as the words of nodes without ports.
    pub(crate) fn words(&self) -> impl Iterator<Item = u32> {
        self.tags.iter().map(|tag| tag.0 << 1)
    }

    /// The `owners` must be in order.
    pub(super) fn new(owners: &[Tag], facing: &RangeInclusive<Tag>) -> Self {
        let [first, last] = [owners[0], owners[owners.len() - 1]];
        let stride = last.index() - first.index() + 1;
        let bias = facing.start().0 as usize * stride + first.0 as usize;
        let mut table = Self { stride, bias, tags: Vec::new() };
        table.tags.resize(table.position(last, *facing.end()) + 1, Tag::WIRE);
        table
    }

    fn position(&self, owner: Tag, facing: Tag) -> usize {
        facing.0 as usize * self.stride + owner.0 as usize - self.bias
    }

    pub(crate) fn get(&self, owner: Tag, facing: Tag) -> Tag {
        self.tags[self.position(owner, facing)]
    }

    pub(super) fn set(&mut self, owner: Tag, facing: Tag, tag: Tag) {
        let position = self.position(owner, facing);
        self.tags[position] = tag;
    }
}
