//! The tables that only a working day has. Without one they are empty, and every reading gives the default.

use super::{Break, Kilometres, MAX_LOAD, Shape};
use crate::memory::{Footprint, Memory, row};

row! {
    pub(crate) struct DayTerms: [f32; 3] {
        max_late,
        /// One of these two is 0.
        km_per_minute,
        km_per_step,
    }
}

row! {
    pub(crate) struct OrderTerms: [f32; 2] {
        ready,
        /// Infinite where the customer is not optional.
        skip_cost,
    }
}

row! {
    /// The time between two windows.
    pub(crate) struct Closure: [f32; 2] { from, until }
}

row! {
    pub(crate) struct VehicleTerms: [f32; 6] {
        fixed_cost, cost_per_km, cost_per_minute,
        /// 0 where it has no choice.
        departs_by,
        max_minutes, reload_minutes,
    }
}

row! {
    pub(crate) struct Base: [u16; 3] {
        /// A place number.
        depot,
        returns, max_trips,
    }
}

impl DayTerms {
    const DEFAULT: Self = Self { max_late: f32::INFINITY, km_per_minute: 0.0, km_per_step: 0.0 };

    pub fn kilometres(self) -> Kilometres {
        if self.km_per_step > 0.0 {
            Kilometres::PerStep(self.km_per_step)
        } else {
            Kilometres::PerMinute(self.km_per_minute)
        }
    }
}

impl OrderTerms {
    const DEFAULT: Self = Self { ready: 0.0, skip_cost: f32::INFINITY };
}

impl Closure {
    /// Ends a customer's list.
    pub const NONE: Self = Self { from: f32::INFINITY, until: f32::INFINITY };
}

impl VehicleTerms {
    const DEFAULT: Self = Self {
        fixed_cost: 0.0,
        cost_per_km: 0.0,
        cost_per_minute: 0.0,
        departs_by: 0.0,
        max_minutes: f32::INFINITY,
        reload_minutes: 0.0,
    };
}

impl Base {
    const DEFAULT: Self = Self { depot: 0, returns: 1, max_trips: 1 };
}

/// Ends a vehicle's list. Everyone is home by then, so nobody owes it.
pub(crate) const NO_BREAK: Break = Break::new(0.0, 0.0, f32::INFINITY);

/// Where each table starts in the three slices. Views are copied about, and so hold three slices and not ten.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Layout {
    rows: u16,
    vehicles: u16,
    closures: u16,
    breaks: u16,
}

impl Layout {
    const fn of(shape: Shape) -> Self {
        let rows = if shape.rows() > u16::MAX as usize { u16::MAX } else { shape.rows() as u16 };
        Self { rows, vehicles: shape.vehicles, closures: shape.windows.saturating_sub(1), breaks: shape.breaks }
    }

    // Floats: the day's terms; for each place its terms and closures; for each vehicle its terms and breaks.
    const fn order(self, place: usize) -> usize {
        place.saturating_mul(2 + 2 * self.closures as usize).saturating_add(3)
    }

    const fn vehicle(self, vehicle: usize) -> usize {
        self.order(self.rows as usize).saturating_add(vehicle.saturating_mul(6 + 3 * self.breaks as usize))
    }

    // Words: each place's weight; each vehicle's `max_weight`.
    const fn max_weight(self, vehicle: usize) -> usize {
        self.rows as usize + vehicle
    }

    // Shorts: for each place its priority and a bit for each forbidden vehicle; each vehicle's base; the distances.
    const fn priority(self, place: usize) -> usize {
        place * (1 + (self.vehicles as usize).div_ceil(16))
    }

    const fn base(self, vehicle: usize) -> usize {
        self.priority(self.rows as usize) + 3 * vehicle
    }

    const fn distance(self, from: usize, to: usize) -> usize {
        self.base(self.vehicles as usize).saturating_add(from.saturating_mul(self.rows as usize) + to)
    }
}

#[derive(Debug)]
pub(crate) struct WorkingTables<'a> {
    layout: Layout,
    pub floats: &'a mut [f32],
    pub words: &'a mut [u32],
    shorts: &'a mut [u16],
}

fn put<Cell: Copy, const WIDTH: usize>(cells: &mut [Cell], at: usize, row: impl Into<[Cell; WIDTH]>) {
    if let Some(cells) =
        cells.get_mut(at..).and_then(<[Cell]>::first_chunk_mut).filter(|_| cfg!(feature = "working-day"))
    {
        *cells = row.into();
    }
}

#[inline]
fn get<Cell: Copy, Row: From<[Cell; WIDTH]>, const WIDTH: usize>(cells: &[Cell], at: usize) -> Option<Row> {
    Some((*cells.get(at..).filter(|_| cfg!(feature = "working-day"))?.first_chunk()?).into())
}

impl<'a> WorkingTables<'a> {
    pub const fn footprint(shape: Shape) -> Footprint {
        if !shape.is_working_day() {
            return Footprint { floats: 0, words: 0, shorts: 0 };
        }
        let (layout, vehicles) = (Layout::of(shape), shape.vehicles as usize);
        let shorts = layout.distance(if shape.has_distances { layout.rows as usize } else { 0 }, 0);
        Footprint { floats: layout.vehicle(vehicles), words: layout.max_weight(vehicles), shorts }
    }

    pub fn cut(shape: Shape, memory: &mut Memory<'a>) -> Self {
        let Footprint { floats, words, shorts } = Self::footprint(shape);
        let layout = if shape.is_working_day() { Layout::of(shape) } else { Layout::default() };
        Self { layout, floats: memory.floats(floats), words: memory.words(words), shorts: memory.shorts(shorts) }
    }

    pub fn view(&self) -> WorkingView<'_> {
        WorkingView { layout: self.layout, floats: self.floats, words: self.words, shorts: self.shorts }
    }

    pub fn clear(&mut self) {
        if !cfg!(feature = "working-day") {
            return;
        }
        self.shorts.fill(0);
        self.set_day(DayTerms::DEFAULT);
        for place in 0..self.layout.rows.into() {
            self.set_order(place, OrderTerms::DEFAULT, 0, 1);
            self.clear_closures(place);
        }
        for vehicle in 0..self.layout.vehicles.into() {
            self.set_vehicle(vehicle, VehicleTerms::DEFAULT, Base::DEFAULT, MAX_LOAD);
            (0..self.layout.breaks.into()).for_each(|number| self.set_break(vehicle, number, NO_BREAK));
        }
    }

    pub fn set_day(&mut self, terms: DayTerms) {
        put(self.floats, 0, terms);
    }

    pub fn set_order(&mut self, place: usize, terms: OrderTerms, weight: u32, priority: u8) {
        put(self.floats, self.layout.order(place), terms);
        put(self.words, place, [weight]);
        put(self.shorts, self.layout.priority(place), [priority.into()]);
    }

    /// The cell of `floats` that holds the start of a place's first closure, if it has room for any.
    pub fn first_closure(&self, place: usize) -> Option<usize> {
        (self.layout.closures > 0).then(|| self.layout.order(place) + 2)
    }

    pub fn set_closure(&mut self, place: usize, number: usize, closure: Closure) {
        put(self.floats, self.layout.order(place) + 2 + 2 * number, closure);
    }

    pub fn clear_closures(&mut self, place: usize) {
        (0..self.layout.closures.into()).for_each(|number| self.set_closure(place, number, Closure::NONE));
    }

    pub fn forbid(&mut self, vehicle: usize, place: usize) {
        self.shorts[self.layout.priority(place) + 1 + vehicle / 16] |= 1 << (vehicle % 16);
    }

    pub fn set_vehicle(&mut self, vehicle: usize, terms: VehicleTerms, base: Base, max_weight: u32) {
        put(self.floats, self.layout.vehicle(vehicle), terms);
        put(self.shorts, self.layout.base(vehicle), base);
        put(self.words, self.layout.max_weight(vehicle), [max_weight]);
    }

    pub fn set_break(&mut self, vehicle: usize, number: usize, Break { minutes, earliest, latest }: Break) {
        put(self.floats, self.layout.vehicle(vehicle) + 6 + 3 * number, [minutes, earliest, latest]);
    }

    pub fn set_distance(&mut self, from: usize, to: usize, steps: u16) {
        put(self.shorts, self.layout.distance(from, to), [steps]);
    }

    /// Two customers trade numbers.
    pub fn exchange(&mut self, a: usize, b: usize) {
        let (layout, rows) = (self.layout, usize::from(self.layout.rows));
        if !cfg!(feature = "working-day") || rows == 0 {
            return;
        }
        (0..layout.order(1) - layout.order(0))
            .for_each(|cell| self.floats.swap(layout.order(a) + cell, layout.order(b) + cell));
        (0..layout.priority(1)).for_each(|cell| self.shorts.swap(layout.priority(a) + cell, layout.priority(b) + cell));
        self.words.swap(a, b);
        super::tables::exchange_in_matrix(&mut self.shorts[layout.distance(0, 0)..], rows, a, b);
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct WorkingView<'a> {
    layout: Layout,
    floats: &'a [f32],
    words: &'a [u32],
    shorts: &'a [u16],
}

impl<'a> WorkingView<'a> {
    #[inline]
    pub fn day(&self) -> DayTerms {
        get(self.floats, 0).unwrap_or(DayTerms::DEFAULT)
    }

    #[inline]
    pub fn order(&self, place: usize) -> OrderTerms {
        get(self.floats, self.layout.order(place)).unwrap_or(OrderTerms::DEFAULT)
    }

    #[inline]
    pub fn weight(&self, place: usize) -> u32 {
        get(self.words, place).map_or(0, |[weight]: [u32; 1]| weight)
    }

    #[inline]
    pub fn priority(&self, place: usize) -> u8 {
        get(self.shorts, self.layout.priority(place)).map_or(1, |[priority]: [u16; 1]| priority as u8)
    }

    /// A place's [`Closure`]s. The first that never begins ends them.
    #[inline]
    pub fn closures(&self, place: usize) -> &'a [[f32; 2]] {
        let cells = self.floats.get(self.layout.order(place) + 2..).unwrap_or_default().as_chunks().0;
        cells.get(..self.layout.closures.into()).unwrap_or_default()
    }

    /// A bit for each of 16 vehicles that may not serve the place.
    #[inline]
    pub fn forbidden(&self, place: usize, word: usize) -> u16 {
        get(self.shorts, self.layout.priority(place) + 1 + word).map_or(0, |[bits]: [u16; 1]| bits)
    }

    #[inline]
    pub fn vehicle(&self, vehicle: usize) -> VehicleTerms {
        get(self.floats, self.layout.vehicle(vehicle)).unwrap_or(VehicleTerms::DEFAULT)
    }

    #[inline]
    pub fn base(&self, vehicle: usize) -> Base {
        get(self.shorts, self.layout.base(vehicle)).unwrap_or(Base::DEFAULT)
    }

    #[inline]
    pub fn max_weight(&self, vehicle: usize) -> u32 {
        get(self.words, self.layout.max_weight(vehicle)).map_or(MAX_LOAD, |[weight]: [u32; 1]| weight)
    }

    /// [`NO_BREAK`] past the last.
    #[inline]
    pub fn break_of(&self, vehicle: usize, number: usize) -> Break {
        get(self.floats, self.layout.vehicle(vehicle) + 6 + 3 * number)
            .filter(|_| number < self.layout.breaks.into())
            .map_or(NO_BREAK, |[minutes, earliest, latest]: [f32; 3]| Break { minutes, earliest, latest })
    }

    pub fn distance(&self, from: usize, to: usize) -> u16 {
        get(self.shorts, self.layout.distance(from, to)).map_or(0, |[steps]: [u16; 1]| steps)
    }
}
