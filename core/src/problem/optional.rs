//! The tables that a day has only where its shape has room for their rule. All their cells start as zeros, which is what
//! a day without the rule has, and so is any reading of a table that is not there.

use super::{Driver, MAX_COMPARTMENTS, MAX_LOAD, MAX_PERIODS, MAX_RESTS, MAX_ROAD_CLASSES, Rest, Shape, Stowed};
use crate::memory::{Memory, Packed, row};
use crate::rule::Rule;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Table {
    Pickups,
    UsualVehicles,
    Drivers,
    Rests,
    Periods,
    /// By class of road.
    PeriodCounts,
    RoadClasses,
    Stowage,
    /// By vehicle and compartment: how far its capacity is below [`MAX_LOAD`].
    Bulkheads,
    /// By vehicle type and limited product: its compartment.
    ProductDoors,
}

const TABLES: [Table; 10] = {
    use Table::*;
    [Pickups, UsualVehicles, Drivers, Rests, Periods, PeriodCounts, RoadClasses, Stowage, Bulkheads, ProductDoors]
};
/// Two bits hold a leg's class.
const CLASSES_IN_A_CELL: usize = 16;

row! {
    pub(crate) struct Pickup: [f32; 2] { volume: u32, weight: u32 }
}

row! {
    /// Another vehicle costs this much more.
    pub(crate) struct UsualVehicle: [f32; 2] { vehicle: usize, cost }
}

row! {
    /// Its `time_factor` is 0 until it is set.
    struct DriverRow: [f32; 5] { time_factor, max_stops: u32, paid_minutes, overtime_after_minutes, overtime_cost }
}

row! {
    /// One of no minutes ends a vehicle's list.
    struct RestRow: [f32; 3] { minutes, after_minutes, counts_work: bool }
}

row! {
    pub(crate) struct PeriodRow: [f32; 3] { from, until, factor }
}

row! {
    /// An order on a vehicle type.
    struct StowageRow: [f32; 7] {
        /// A bit for each compartment that it is in, and one more once it is set.
        doors: u32,
        first_load: u32, second_load: u32, third_load: u32;
        per_opening: [f32; MAX_COMPARTMENTS]
    }
}

/// An order by compartment.
pub(crate) type Stowage = [Option<Stowed>; MAX_COMPARTMENTS];

impl Table {
    /// Those that a rule needs, beside the ones that every working day has.
    pub const fn of(rule: Rule) -> &'static [Self] {
        use Rule::*;
        match rule {
            Pickups => &[Self::Pickups],
            Compartments => &[Self::Stowage, Self::Bulkheads, Self::ProductDoors],
            Traffic => &[Self::Periods, Self::PeriodCounts, Self::RoadClasses],
            RestsAfterWork | RestsAfterDriving => &[Self::Rests],
            PaidHours | Overtime | MaxStops | TimeFactor => &[Self::Drivers],
            UsualVehicle => &[Self::UsualVehicles],
            FixedCost | CostPerKm | CostPerHour | DepartsBy | MaxHours | Trips | Breaks | Windows | Weight => &[],
            Priority | SkipCost | Vehicles | MaxLate | Ready | Depots | OpenRoutes => &[],
        }
    }

    /// A bit for each of those.
    pub const fn bits_of(rule: Rule) -> u16 {
        let (mut tables, mut bits) = (Self::of(rule), 0);
        while let [table, rest @ ..] = tables {
            (tables, bits) = (rest, bits | 1 << *table as u16);
        }
        bits
    }

    const fn cells(self, shape: Shape) -> usize {
        let (rows, vehicles, types) = (shape.rows(), shape.vehicles as usize, shape.vehicle_types as usize);
        match self {
            _ if !cfg!(feature = "cold-truck") || shape.optional_tables >> self as u16 & 1 == 0 => 0,
            Self::Pickups => rows * Pickup::WIDTH,
            Self::UsualVehicles => rows * UsualVehicle::WIDTH,
            Self::Drivers => vehicles * DriverRow::WIDTH,
            Self::Rests => vehicles * MAX_RESTS * RestRow::WIDTH,
            Self::Periods => MAX_ROAD_CLASSES * MAX_PERIODS * PeriodRow::WIDTH,
            Self::PeriodCounts => MAX_ROAD_CLASSES,
            Self::RoadClasses => rows * rows.div_ceil(CLASSES_IN_A_CELL),
            Self::Stowage => types.saturating_mul(rows * StowageRow::WIDTH),
            Self::Bulkheads => vehicles * MAX_COMPARTMENTS,
            Self::ProductDoors => types * shape.limited_products as usize,
        }
    }
}

/// The floats that they take.
pub(crate) const fn cells(shape: Shape) -> usize {
    let (mut tables, mut cells) = (TABLES.as_slice(), 0usize);
    while let [table, rest @ ..] = tables {
        (tables, cells) = (rest, cells.saturating_add(table.cells(shape)));
    }
    cells
}

/// Where each table ends among the cells, and the rows of one that goes by place.
#[derive(Clone, Copy, Debug, Default)]
struct Layout {
    ends: [u32; if cfg!(feature = "cold-truck") { TABLES.len() } else { 0 }],
    rows: u16,
}

impl Layout {
    #[inline(always)]
    fn range(&self, table: Table) -> core::ops::Range<usize> {
        let end = |table: usize| self.ends.get(table).map_or(0, |&end| end as usize);
        end((table as usize).wrapping_sub(1))..end(table as usize)
    }

    #[inline(always)]
    fn stowage(&self, vehicle_type: usize, place: usize) -> usize {
        vehicle_type * usize::from(self.rows) + place
    }

    /// The cell of a leg's class, and its first bit there.
    #[inline(always)]
    fn road_class(&self, from: usize, to: usize) -> (usize, usize) {
        let width = usize::from(self.rows).div_ceil(CLASSES_IN_A_CELL);
        (from * width + to / CLASSES_IN_A_CELL, 2 * (to % CLASSES_IN_A_CELL))
    }
}

#[derive(Debug, Default)]
pub(crate) struct OptionalTables<'a> {
    layout: Layout,
    cells: &'a mut [f32],
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct OptionalView<'a> {
    layout: &'a Layout,
    cells: &'a [f32],
    /// By class of road. Every leg reads them, so they are found once.
    periods: [&'a [[f32; PeriodRow::WIDTH]]; if cfg!(feature = "cold-truck") { MAX_ROAD_CLASSES } else { 0 }],
}

impl<'a> OptionalTables<'a> {
    pub fn cut(shape: Shape, memory: &mut Memory<'a>) -> Self {
        let (mut layout, mut end) = (Layout { rows: shape.rows() as u16, ..Layout::default() }, 0);
        if !cfg!(feature = "cold-truck") || shape.optional_tables == 0 {
            return Self::default();
        }
        for (cell, table) in layout.ends.iter_mut().zip(TABLES) {
            end += table.cells(shape);
            *cell = end as u32;
        }
        Self { layout, cells: memory.floats(end) }
    }

    pub fn view(&self) -> OptionalView<'_> {
        let view = OptionalView { layout: &self.layout, cells: self.cells, periods: Default::default() };
        let Some(cells @ [_, ..]) = self.cells.get(self.layout.range(Table::Periods)) else { return view };
        let rows = cells.as_chunks().0;
        let of_class = |class: usize| {
            let first = class * MAX_PERIODS;
            rows.get(first..first + view.number(Table::PeriodCounts, class) as usize).unwrap_or_default()
        };
        OptionalView { periods: core::array::from_fn(of_class), ..view }
    }

    pub fn clear(&mut self) {
        self.cells.fill(0.0);
    }

    fn rows<const WIDTH: usize>(&mut self, table: Table) -> &mut [[f32; WIDTH]] {
        self.cells[self.layout.range(table)].as_chunks_mut().0
    }

    fn put<const WIDTH: usize>(&mut self, table: Table, at: usize, row: impl Into<[f32; WIDTH]>) {
        if let Some(cells) = self.rows(table).get_mut(at) {
            *cells = row.into();
        }
    }

    pub fn set_pickup(&mut self, place: usize, pickup: Pickup) {
        self.put(Table::Pickups, place, pickup);
    }

    pub fn set_usual_vehicle(&mut self, place: usize, usual: UsualVehicle) {
        self.put(Table::UsualVehicles, place, usual);
    }

    pub fn set_driver(&mut self, vehicle: usize, driver: Driver) {
        let Driver { time_factor, paid_minutes, overtime_after_minutes, .. } = driver;
        let (max_stops, overtime_cost) = (driver.max_stops.into(), driver.overtime_cost_per_minute);
        let row = DriverRow { time_factor, max_stops, paid_minutes, overtime_after_minutes, overtime_cost };
        self.put(Table::Drivers, vehicle, row);
    }

    pub fn set_rest(&mut self, vehicle: usize, number: usize, rest: Option<Rest>) {
        let row = |Rest { minutes, after_minutes, counts_work }| RestRow { minutes, after_minutes, counts_work };
        self.put(Table::Rests, vehicle * MAX_RESTS + number, rest.map(row).unwrap_or_default());
    }

    /// Ends a class's list after so many periods, and then this one.
    pub fn set_last_period(&mut self, class: usize, count: usize, period: Option<PeriodRow>) {
        period.into_iter().for_each(|period| self.put(Table::Periods, class * MAX_PERIODS + count, period));
        self.put(Table::PeriodCounts, class, [Packed::<f32>::pack(count + usize::from(period.is_some()))]);
    }

    pub fn set_road_class(&mut self, from: usize, to: usize, class: usize) {
        let (at, shift) = self.layout.road_class(from, to);
        let others = self.view().number(Table::RoadClasses, at) & !(3 << shift);
        self.put(Table::RoadClasses, at, [Packed::<f32>::pack(others | (class as u32) << shift)]);
    }

    pub fn set_stowage(&mut self, vehicle_type: usize, place: usize, parts: Stowage) {
        let doors = parts.iter().rev().fold(1, |bits, part| bits << 1 | u32::from(part.is_some()));
        let [first_load, second_load, third_load] = parts.map(|part| part.map_or(0, |part| part.load));
        let per_opening = parts.map(|part| part.map_or(0.0, |part| part.per_opening));
        let row = StowageRow { doors, first_load, second_load, third_load, per_opening };
        self.put(Table::Stowage, self.layout.stowage(vehicle_type, place), row);
    }

    pub fn set_compartment(&mut self, vehicle: usize, compartment: usize, capacity: u32) {
        self.put(
            Table::Bulkheads,
            vehicle * MAX_COMPARTMENTS + compartment,
            [Packed::<f32>::pack(MAX_LOAD - capacity)],
        );
    }

    /// `limit` is the position of a limited product on a vehicle type, among all limits.
    pub fn set_product_door(&mut self, limit: usize, compartment: usize) {
        self.put(Table::ProductDoors, limit, [Packed::<f32>::pack(compartment)]);
    }

    /// Two customers trade numbers.
    pub fn exchange(&mut self, a: usize, b: usize) {
        if !cfg!(feature = "cold-truck") || self.cells.is_empty() {
            return;
        }
        let rows = usize::from(self.layout.rows);
        let by_place = [
            (Table::Pickups, Pickup::WIDTH),
            (Table::UsualVehicles, UsualVehicle::WIDTH),
            (Table::Stowage, StowageRow::WIDTH),
            (Table::RoadClasses, rows.div_ceil(CLASSES_IN_A_CELL)),
        ];
        for (table, width) in by_place {
            for cells in self.cells[self.layout.range(table)].chunks_exact_mut(rows * width) {
                (0..width).for_each(|column| cells.swap(a * width + column, b * width + column));
            }
        }
        for from in 0..if self.layout.range(Table::RoadClasses).is_empty() { 0 } else { rows } {
            let classes = [b, a].map(|to| self.view().road_class(from, to));
            [a, b].into_iter().zip(classes).for_each(|(to, class)| self.set_road_class(from, to, class));
        }
    }
}

impl<'a> OptionalView<'a> {
    #[inline(always)]
    fn get<const WIDTH: usize, Row: From<[f32; WIDTH]>>(&self, table: Table, at: usize) -> Row {
        let cells = self.layout.range(table);
        let first = cells.start + at * WIDTH;
        match self.cells.get(first..first + WIDTH).and_then(<[f32]>::first_chunk) {
            Some(&row) if first < cells.end => row.into(),
            _ => [0.0; WIDTH].into(),
        }
    }

    #[inline(always)]
    fn number(&self, table: Table, at: usize) -> u32 {
        self.get::<1, [f32; 1]>(table, at)[0].to_bits()
    }

    #[inline(always)]
    pub fn pickup(&self, place: usize) -> Pickup {
        self.get(Table::Pickups, place)
    }

    #[inline(always)]
    pub fn usual_vehicle(&self, place: usize) -> UsualVehicle {
        self.get(Table::UsualVehicles, place)
    }

    pub fn driver(&self, vehicle: usize) -> Driver {
        let DriverRow { time_factor, max_stops, paid_minutes, overtime_after_minutes, overtime_cost } =
            self.get(Table::Drivers, vehicle);
        let (max_stops, overtime_cost_per_minute) = (max_stops as u16, overtime_cost);
        let driver = Driver { time_factor, max_stops, paid_minutes, overtime_after_minutes, overtime_cost_per_minute };
        if time_factor == 0.0 { Driver::USUAL } else { driver }
    }

    #[inline(always)]
    pub fn rest(&self, vehicle: usize, number: usize) -> Option<Rest> {
        let RestRow { minutes, after_minutes, counts_work } = self.get(Table::Rests, vehicle * MAX_RESTS + number);
        (minutes > 0.0).then_some(Rest { minutes, after_minutes, counts_work })
    }

    /// In order.
    #[inline(always)]
    pub fn periods(&self, class: usize) -> impl DoubleEndedIterator<Item = PeriodRow> + use<'a> {
        self.period_rows(class).iter().map(|&row| row.into())
    }

    /// Those that end after `time`.
    #[inline(always)]
    pub fn periods_after(&self, class: usize, time: f32) -> impl Iterator<Item = PeriodRow> + use<'a> {
        // A processor guesses these branches, and goes on at once. It would have to wait for a binary search.
        let (mut rows, is_past) = (self.period_rows(class), |&row: &[f32; 3]| PeriodRow::from(row).until <= time);
        while let [_, _, _, last, later @ ..] = rows
            && is_past(last)
        {
            rows = later;
        }
        while let [first, later @ ..] = rows
            && is_past(first)
        {
            rows = later;
        }
        rows.iter().map(|&row| row.into())
    }

    #[inline(always)]
    fn period_rows(&self, class: usize) -> &'a [[f32; PeriodRow::WIDTH]] {
        self.periods.get(class).copied().unwrap_or_default()
    }

    #[inline(always)]
    pub fn road_class(&self, from: usize, to: usize) -> usize {
        let (at, shift) = self.layout.road_class(from, to);
        (self.number(Table::RoadClasses, at) >> shift & 3) as usize
    }

    /// `None` where it is not set.
    #[inline(always)]
    pub fn stowage(&self, vehicle_type: usize, place: usize) -> Option<Stowage> {
        let StowageRow { doors, first_load, second_load, third_load, per_opening } =
            self.get(Table::Stowage, self.layout.stowage(vehicle_type, place));
        let part = |door: usize, load| (doors >> door & 1 == 1).then_some(Stowed::new(load, per_opening[door]));
        (doors != 0).then(|| [part(0, first_load), part(1, second_load), part(2, third_load)])
    }

    pub fn compartment(&self, vehicle: usize, compartment: usize) -> u32 {
        MAX_LOAD - self.number(Table::Bulkheads, vehicle * MAX_COMPARTMENTS + compartment)
    }

    #[inline(always)]
    pub fn product_door(&self, limit: usize) -> usize {
        self.number(Table::ProductDoors, limit) as usize % MAX_COMPARTMENTS
    }
}
