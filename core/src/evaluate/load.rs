//! What a trip carries.

use crate::memory::row;
use crate::problem::MAX_LOAD;
use crate::problem::view::View;

row! {
    /// Whole numbers, which add up exactly in any order.
    pub(crate) struct Load: [u32; 2] { volume, weight }
}

impl Load {
    #[cfg_attr(not(target_os = "none"), inline(always))]
    pub fn of(view: &View, customer: usize) -> Self {
        Self { volume: view.loads[customer], weight: view.working.weight(customer) }
    }

    /// The most that a trip of this vehicle carries.
    #[cfg_attr(not(target_os = "none"), inline(always))]
    pub fn limit(view: &View, vehicle: usize) -> Self {
        let weight = view.max_weight(vehicle);
        Self { volume: view.capacities[vehicle], weight: if weight == MAX_LOAD { u32::MAX } else { weight } }
    }

    #[cfg_attr(not(target_os = "none"), inline(always))]
    pub fn plus(self, other: Self) -> Self {
        Self { volume: self.volume.saturating_add(other.volume), weight: self.weight.saturating_add(other.weight) }
    }

    /// The part that is past `limit`.
    #[cfg_attr(not(target_os = "none"), inline(always))]
    pub fn over(self, limit: Self) -> Self {
        Self { volume: self.volume.saturating_sub(limit.volume), weight: self.weight.saturating_sub(limit.weight) }
    }

    #[cfg_attr(not(target_os = "none"), inline(always))]
    pub fn fits(self, limit: Self) -> bool {
        self.volume <= limit.volume && self.weight <= limit.weight
    }
}
