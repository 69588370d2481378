//! Minutes and kilometres between the places of a day.

use anyhow::Result;
use freshroute_core::track::Position;

use super::{Instance, Pair, Place, Rounding, Travel};

impl Instance {
    /// The places as a matrix or a `.sol` file orders them: the depots, and then the customers.
    pub fn places_in_file_order(&self) -> impl Iterator<Item = usize> + Clone + use<> {
        let customers = self.customer_places();
        std::iter::once(0).chain(customers.end..self.places()).chain(customers)
    }

    /// A place's position in that order.
    #[inline]
    pub fn file_position(&self, place: usize) -> usize {
        self.depot_at(place).unwrap_or_else(|| place + self.depots.len() - 1)
    }

    #[inline]
    pub(super) fn cell(&self, from: usize, to: usize) -> usize {
        self.file_position(from) * self.places() + self.file_position(to)
    }

    /// Infinite where the leg cannot be driven.
    pub fn minutes(&self, from: usize, to: usize) -> f64 {
        match &self.travel {
            _ if from == to => 0.0,
            Travel::Matrix { unit, cells } => unit.to_minutes(cells[self.cell(from, to)]),
            Travel::Speed { .. } => self.place(from).map_or(f64::INFINITY, |from| self.minutes_from(from, to)),
        }
    }

    /// From anywhere; infinite where travel times come from a matrix.
    pub fn minutes_from(&self, from: Place, to: usize) -> f64 {
        match (&self.travel, self.place(to)) {
            (&Travel::Speed { kmh, rounding }, Some(to)) => drive_minutes(from.kilometres_to(to), kmh, rounding),
            _ => f64::INFINITY,
        }
    }

    /// From anywhere to each place along the roads. `None` where no road is near, or the day has none.
    pub fn minutes_by_road(&self, from: Place) -> Result<Option<Vec<f64>>> {
        let Some((network, from)) = self.network.as_ref().zip(from.position()) else { return Ok(None) };
        let factor = self.road_settings.traffic_factor.unwrap_or(1.0) / 60.0;
        let minutes = |seconds: Vec<f64>| {
            let is_served = |to| {
                self.depot_at(to).is_some()
                    || (0..self.depots.len()).any(|depot| self.minutes(self.depot_place(depot), to).is_finite())
            };
            let to = |to| if is_served(to) { factor * seconds[self.file_position(to)] } else { f64::INFINITY };
            (0..self.places()).map(to).collect()
        };
        Ok(network.0.seconds_from(from)?.map(minutes))
    }

    /// For each route, the line of each of its legs from place to place: along the roads, or else straight.
    pub fn lines(&self, routes: &[Vec<usize>]) -> Result<Vec<Vec<Vec<Place>>>> {
        let pair = |leg: &[usize]| Pair { from: self.file_position(leg[0]), to: self.file_position(leg[1]) };
        let legs: Vec<Pair> = routes.iter().flat_map(|route| route.windows(2)).map(pair).collect();
        let along = self.network.as_ref().map(|network| network.0.lines(&legs)).transpose()?;
        Ok(self.lines_through(routes, along.unwrap_or_default()))
    }

    /// The line of a leg from anywhere. It is straight where the day has no roads.
    pub fn line_from(&self, from: Place, to: usize) -> Result<Vec<Place>> {
        let on_roads = self.network.as_ref().zip(from.position());
        let between = on_roads.map(|(network, from)| network.0.line_from(from, self.file_position(to))).transpose()?;
        Ok([from].into_iter().chain(between.into_iter().flatten().map(Place::from)).chain(self.place(to)).collect())
    }

    /// The lines of routes, given what lies between the places of each leg. Legs past the end of that are straight.
    pub fn lines_through(&self, routes: &[Vec<usize>], along: Vec<Vec<Position>>) -> Vec<Vec<Vec<Place>>> {
        let mut along = along.into_iter();
        let mut line = |leg: &[usize]| {
            let between = along.next().into_iter().flatten().map(Place::from);
            self.place(leg[0]).into_iter().chain(between).chain(self.place(leg[1])).collect()
        };
        routes.iter().map(|route| route.windows(2).map(&mut line).collect()).collect()
    }

    /// The same as [`Self::minutes`] for every pair of positions in `places`, but many times faster.
    pub fn for_each_leg<E>(
        &self,
        places: &[usize],
        mut visit: impl FnMut(usize, usize, f64) -> Result<(), E>,
    ) -> Result<(), E> {
        let points: Vec<_> = places.iter().map(|&place| self.place(place).map(Place::point)).collect();
        let mut row = vec![0.0; places.len()];
        for (from, &place) in places.iter().enumerate() {
            match (&self.travel, points[from]) {
                (&Travel::Speed { kmh, rounding }, Some(start)) => {
                    for (minutes, end) in row.iter_mut().zip(&points) {
                        *minutes =
                            end.map_or(f64::INFINITY, |end| drive_minutes(start.kilometres_to(end), kmh, rounding));
                    }
                }
                _ => row.iter_mut().zip(places).for_each(|(minutes, &to)| *minutes = self.minutes(place, to)),
            }
            row.iter().enumerate().try_for_each(|(to, &minutes)| visit(from, to, minutes))?;
        }
        Ok(())
    }

    /// A day that is only to be converted may have none.
    pub fn has_travel(&self) -> bool {
        self.travel != Travel::NONE
    }

    pub fn require_travel(&self) -> Result<()> {
        anyhow::ensure!(
            self.has_travel(),
            "\"travel\" is missing; add \"travel\": {{\"speed_kmh\": 30}}, or give `roads` or `matrix`"
        );
        Ok(())
    }

    pub fn has_kilometres(&self) -> bool {
        self.distances.is_some() || matches!(self.travel, Travel::Speed { .. })
    }

    /// 0 where the day has no kilometres, or the leg has no length because it cannot be driven.
    pub fn kilometres(&self, from: usize, to: usize) -> f64 {
        match (&self.distances, &self.travel, self.place(from).zip(self.place(to))) {
            _ if from == to => 0.0,
            (Some(cells), ..) => Some(cells[self.cell(from, to)]).filter(|length| length.is_finite()).unwrap_or(0.0),
            (None, Travel::Speed { rounding, .. }, Some((from, to))) => rounding.apply(from.kilometres_to(to)),
            _ => 0.0,
        }
    }

    /// The one speed at which every leg is driven, if there is one.
    pub fn kilometres_a_minute(&self) -> Option<f64> {
        match (&self.distances, &self.travel) {
            (None, Travel::Speed { kmh, .. }) => Some(kmh / 60.0),
            (Some(lengths), Travel::Matrix { unit, cells }) => {
                let drivable = lengths.iter().zip(cells).filter(|(_, time)| time.is_finite());
                let mut legs = drivable.map(|(&length, &time)| (length, unit.to_minutes(time)));
                let speed =
                    legs.clone().find(|&(_, minutes)| minutes > 0.0).map(|(length, minutes)| length / minutes)?;
                legs.all(|(length, minutes)| (length - speed * minutes).abs() <= 1e-12 * length).then_some(speed)
            }
            _ => None,
        }
    }
}

#[inline]
fn drive_minutes(kilometres: f64, kmh: f64, rounding: Rounding) -> f64 {
    rounding.apply(kilometres) * (60.0 / kmh)
}
