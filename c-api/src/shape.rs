//! Sizes of days, and the memory for them.

use freshroute_core::profile::{COLD_TRUCK, COLD_UNIT, TRUCK, WORKING_TRUCK, WORKING_UNIT};
use freshroute_core::unit::Unit;
use freshroute_core::{Error, Footprint, Shape};

use crate::handle::FreshUnit;
use crate::pointers::input;

/// The memory for 64 stops, 1 vehicle, 3 types and 8 limited products, without rules.
pub const FRESH_TRUCK_BYTES: usize = 51200;
/// The same with the rules of a working day: 2 depots, 3 windows, 4 breaks and distances.
pub const FRESH_WORKING_TRUCK_BYTES: usize = 70656;
/// The same with `FRESH_EVERY_RULE`.
pub const FRESH_COLD_TRUCK_BYTES: usize = 86016;
/// The memory for 64 stops, 8 vehicles, 8 types, 8 limited products, 3 depots and the rules of a working day.
pub const FRESH_FLEET_BYTES: usize = 90112;
/// The same with `FRESH_EVERY_RULE`, which are the largest limits.
pub const FRESH_COLD_FLEET_BYTES: usize = 111616;
/// For `has_rules`: room also for compartments, pickups, traffic, rests, a driver's terms and usual vehicles.
pub const FRESH_EVERY_RULE: u8 = 192;

const _: () = assert!(
    bytes_for(TRUCK) <= FRESH_TRUCK_BYTES
        && bytes_for(WORKING_TRUCK) <= FRESH_WORKING_TRUCK_BYTES
        && bytes_for(WORKING_UNIT) <= FRESH_FLEET_BYTES
        && bytes_for(COLD_TRUCK) <= FRESH_COLD_TRUCK_BYTES
        && bytes_for(COLD_UNIT) <= FRESH_COLD_FLEET_BYTES
);

/// The sizes of a day, or the most that a unit is to hold.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct FreshShape {
    pub customers: u16,
    pub vehicles: u16,
    pub vehicle_types: u16,
    /// Products that have a `max_loss`.
    pub limited_products: u16,
    pub depots: u16,
    /// The most windows of one customer.
    pub windows: u16,
    /// The most breaks of one vehicle.
    pub breaks: u16,
    /// Not 0 for a table of distances beside that of travel times.
    pub has_distances: u8,
    /// 1 for room for the rules of a working day, or `FRESH_EVERY_RULE`. More depots, windows or breaks, and distances,
    /// include the former.
    pub has_rules: u8,
}

/// With one depot, and no room for the rules of a working day.
#[unsafe(no_mangle)]
pub extern "C" fn fresh_shape(customers: u16, vehicles: u16, vehicle_types: u16, limited_products: u16) -> FreshShape {
    let (depots, windows) = (1, 1);
    FreshShape {
        customers,
        vehicles,
        vehicle_types,
        limited_products,
        depots,
        windows,
        breaks: 0,
        has_distances: 0,
        has_rules: 0,
    }
}

/// The bytes that `fresh_init` needs for these limits in this build, which may be fewer than the constants say. It is 0 for
/// limits that it would refuse.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fresh_memory_needed(limits: *const FreshShape) -> usize {
    unsafe { input(limits) }.ok().and_then(|limits| limits.as_limits().ok()).map_or(0, bytes_for)
}

impl FreshShape {
    pub(crate) fn as_shape(self) -> Shape {
        let mut shape = Shape::new(self.customers, self.vehicles, self.vehicle_types, self.limited_products);
        (shape.depots, shape.windows, shape.breaks) = (self.depots, self.windows, self.breaks);
        shape.has_distances = self.has_distances != 0;
        match self.has_rules {
            0 => shape,
            FRESH_EVERY_RULE => shape.with_every_rule(),
            _ => shape.working_day(),
        }
    }

    pub(crate) fn as_limits(self) -> Result<Shape, Error> {
        self.as_shape().fits(COLD_UNIT).map(|()| self.as_shape())
    }
}

/// Each kind of number keeps its alignment when the next set of them follows.
pub(crate) const fn padded(footprint: Footprint) -> usize {
    footprint.bytes().next_multiple_of(size_of::<u32>())
}

/// The workspace for these limits in so many bytes; `None` where they are too few.
///
/// A caller that was compiled with the smaller constants of an earlier release still gets its unit. Only a search that needs
/// the missing room is refused.
pub(crate) fn workspace_in(bytes: usize, limits: Shape) -> Option<Footprint> {
    const RELEASED: [(Shape, usize); 3] = [(TRUCK, 36864), (WORKING_TRUCK, 53248), (WORKING_UNIT, 83968)];
    let (mut workspace, missing) = (Unit::footprint(limits), bytes_for(limits).saturating_sub(bytes));
    workspace.floats = workspace.floats.checked_sub(missing.div_ceil(size_of::<f32>()))?;
    let was_enough = |&(shape, released): &(Shape, usize)| bytes == released && limits.fits(shape).is_ok();
    (missing == 0 || RELEASED.iter().any(was_enough)).then_some(workspace)
}

pub(crate) const fn bytes_for(limits: Shape) -> usize {
    size_of::<FreshUnit>() + padded(limits.footprint()) + padded(Unit::footprint(limits))
}
