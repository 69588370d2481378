//! Each customer's nearest customers, nearest first.

use crate::memory::Memory;
use crate::problem::UNIT_CUSTOMERS;
use crate::problem::view::View;

pub(super) struct Neighbours<'a> {
    width: usize,
    table: &'a mut [u16],
}

/// A lone truck needs few, and has the least memory; a fleet needs enough to reach several other routes.
pub(super) const fn width(customers: usize, vehicles: usize) -> usize {
    let wanted = match (vehicles, customers > UNIT_CUSTOMERS as usize) {
        (1, _) => 8,
        (_, false) => 32,
        (_, true) => 64,
    };
    if wanted < customers { wanted } else { customers.saturating_sub(1) }
}

impl<'a> Neighbours<'a> {
    pub fn cut(view: &View, memory: &mut Memory<'a>) -> Self {
        let width = width(view.customers, view.vehicles());
        Self { width, table: memory.shorts(view.customers * width) }
    }

    pub fn of(&self, customer: usize) -> &[u16] {
        &self.table[(customer - 1) * self.width..][..self.width]
    }

    /// The minutes to a customer's eighth neighbour, if it has that many: how thinly customers are spread there.
    #[inline(always)]
    pub fn reach(&self, view: &View, customer: usize) -> f32 {
        self.of(customer).get(7).map_or(0.0, |&other| view.leg(customer, other.into()))
    }

    /// Fills one customer's list.
    pub fn find(&mut self, view: &View, customer: usize) {
        let (list, row) = (&mut self.table[(customer - 1) * self.width..][..self.width], view.row(customer));
        let (mut found, mut farthest) = (0, 0.0);
        for (other, &minutes) in row[..=view.customers].iter().enumerate().skip(1) {
            if other == customer || (found == list.len() && minutes >= farthest) {
                continue;
            }
            found = list.len().min(found + 1);
            let mut rank = found - 1;
            while rank > 0 && row[usize::from(list[rank - 1])] > minutes {
                list[rank] = list[rank - 1];
                rank -= 1;
            }
            list[rank] = other as u16;
            farthest = row[usize::from(list[found - 1])];
        }
    }
}
