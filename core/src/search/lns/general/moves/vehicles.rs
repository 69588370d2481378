//! Moves that change which vehicles drive. One customer never pays for a vehicle, nor frees one, so no other move does.

use crate::problem::view::View;
use crate::random::Random;
use crate::route::Shift;
use crate::search::lns::general::region::Region;
use crate::search::lns::general::routes::Routes;

/// The share of swaps that are between two ruined routes, where those have unlike vehicles.
const BETWEEN_RUINED: f32 = 0.3;

/// Hands the first ruined route to an unlike vehicle, so that recreating fits it to that one's size.
pub(in crate::search::lns::general) fn swap_vehicles<'a>(
    view: &View,
    routes: &mut impl Routes<'a>,
    region: &Region,
    random: &mut Random,
) {
    let slots = routes.slots();
    let Some(own) = slots.touched.first().map(|&vehicle| usize::from(vehicle)) else { return };
    let ruined = random.chance(BETWEEN_RUINED).then(|| slots.touched[random.below(slots.touched.len())].into());
    let first = random.below(view.vehicles());
    let idle = (first..view.vehicles()).chain(0..first).filter(|&other| region.owns(other) && slots.len(other) == 0);
    if let Some(other) = ruined.into_iter().chain(idle).find(|&other| !view.are_twins(own, other)) {
        routes.swap(view, [own, other]);
    }
}

/// Empties one of the region's shorter routes that have a fixed cost. It then leaves out every idle vehicle that has one,
/// so that the others have to make room.
pub(in crate::search::lns::general) fn retire_a_vehicle<'a>(
    view: &View,
    routes: &mut impl Routes<'a>,
    region: &mut Region,
    random: &mut Random,
) {
    let (is_dear, slots) = (|vehicle| Shift::new(view, vehicle).fixed_cost > 0.0, routes.slots_mut());
    let in_use =
        (0..view.vehicles()).filter(|&vehicle| region.owns(vehicle) && slots.len(vehicle) > 0 && is_dear(vehicle));
    let Some(retired) = in_use.min_by_key(|&vehicle| slots.len(vehicle) * random.between(64, 128)) else { return };
    (0..slots.len(retired)).for_each(|index| slots.forget(slots.stops(retired)[index].into()));
    routes.replace(view, retired, core::iter::empty());
    routes.keep(view);
    let idle = (0..view.vehicles()).filter(|&vehicle| routes.slots().len(vehicle) == 0 && is_dear(vehicle));
    idle.for_each(|vehicle| region.disown(vehicle));
}
