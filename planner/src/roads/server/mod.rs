//! Roads from the user's own OSRM or Valhalla, asked for in pieces that fit its limits.

mod client;
mod dialects;

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

use anyhow::{Context, Result};
use freshroute_core::track::Position;
use rayon::prelude::*;

use super::{Join, Legs, Places, Survey, Surveyed, Table, Watch, geometry, in_parallel, put};
use crate::diagnostics::FileName;
use crate::engine::Stage;
use crate::model::{Network, Pair, TruckSize};
pub use client::without_secrets;
use client::{Client, Refusal};
use dialects::{Block, Dialect};

const REQUESTS_AT_ONCE: usize = 4;

struct Server {
    name: String,
    client: Client,
    dialect: Dialect,
    /// Of the day's places.
    positions: Vec<Position>,
    /// Those that it has a road for.
    known: Vec<usize>,
    /// The most legs in one request. It shrinks when the server finds one too large.
    most_legs: AtomicUsize,
}

/// What the server said of the legs from some places to others, by their positions in a list.
#[derive(Default)]
struct Answers {
    blocks: Vec<(Vec<usize>, Vec<usize>, Block)>,
    /// The last refusal of a single leg.
    refusal: Option<anyhow::Error>,
    /// The places to which the leg is too long for the server. Where this is `None`, such a leg is an error.
    too_far: Option<Vec<usize>>,
}

pub fn survey(
    url: &str,
    places: &Places,
    truck: TruckSize,
    watch: Watch,
    warnings: &mut Vec<String>,
) -> Result<Survey> {
    let client = Client::new(url)?;
    let dialect = Dialect::of(&client, truck)?;
    if dialect == Dialect::Osrm && truck != TruckSize::default() {
        warnings.push("OSRM is not told the truck's size; it routes by the profile that its map was built with".into());
    }
    let (positions, side) = (places.positions.clone(), dialect.usual_side());
    let (all, most_legs) = ((0..positions.len()).collect::<Vec<_>>(), (side * side).into());
    let mut server = Server { name: without_secrets(url), client, dialect, positions, known: Vec::new(), most_legs };

    // One place with no road fails a whole request, so those are first found among the few legs from the depots.
    let mut outward = Answers { too_far: Some(Vec::new()), ..Answers::default() };
    for to in all.chunks(side) {
        server.ask(&server.positions, &all[..places.depots], to, &mut outward)?;
    }
    if let Some(refusal) = outward.refusal.take().filter(|_| outward.blocks.is_empty()) {
        return Err(refusal);
    }
    let joins = outward.joins(&server.positions);
    server.known = all.into_iter().filter(|&place| joins[place].metres().is_some()).collect();

    let sides = server.known.chunks(side);
    let pieces: Vec<_> = sides.clone().flat_map(|from| sides.clone().map(move |to| (from, to))).collect();
    let (size, step) = (server.positions.len(), watch.steps(Stage::TimingTheLegs, pieces.len()));
    let table = Mutex::new(Table::without_legs(size * size));
    in_parallel(REQUESTS_AT_ONCE, || {
        pieces.par_iter().try_for_each(|(from, to)| {
            let mut answers = Answers::default();
            server.ask(&server.positions, from, to, &mut answers)?;
            answers.fill(&mut table.lock().unwrap_or_else(PoisonError::into_inner), |from, to| from * size + to);
            step()
        })
    })?;
    Ok(Survey { table: table.into_inner().unwrap_or_else(PoisonError::into_inner), joins, network: Arc::new(server) })
}

impl Server {
    /// Halves a request that is too large, or that fails for one of its places.
    fn ask(&self, positions: &[Position], from: &[usize], to: &[usize], answers: &mut Answers) -> Result<()> {
        let legs = from.len() * to.len();
        if legs <= self.most_legs.load(Ordering::Relaxed) {
            let of = |places: &[usize]| places.iter().map(|&place| positions[place]).collect::<Vec<_>>();
            let error = match self.dialect.block(&self.client, &of(from), &of(to)) {
                Ok(block) => {
                    answers.blocks.push((from.into(), to.into(), block));
                    return Ok(());
                }
                Err(error) => error,
            };
            let is_about_places =
                |refusal: &Refusal| refusal.is_about_places() || (refusal.is_too_far() && answers.too_far.is_some());
            match error.downcast_ref::<Refusal>() {
                Some(refusal) if refusal.is_over_a_limit() && legs > 1 => {
                    self.most_legs.fetch_min(legs / 2, Ordering::Relaxed);
                }
                Some(refusal) if is_about_places(refusal) && legs > 1 => {}
                Some(refusal) if is_about_places(refusal) => {
                    answers.too_far.iter_mut().filter(|_| refusal.is_too_far()).for_each(|places| places.extend(to));
                    answers.refusal = Some(error);
                    return Ok(());
                }
                _ => return Err(error),
            }
        }
        match from.len() > to.len() {
            true => from.chunks(from.len().div_ceil(2)).try_for_each(|from| self.ask(positions, from, to, answers)),
            false => to.chunks(to.len().div_ceil(2)).try_for_each(|to| self.ask(positions, from, to, answers)),
        }
    }

    fn line(&self, from: Position, to: usize) -> Result<Vec<Position>> {
        match self.dialect.line(&self.client, [from, self.positions[to]]) {
            Err(error) if error.downcast_ref().is_some_and(Refusal::is_about_places) => Ok(Vec::new()),
            result => result,
        }
    }
}

impl Answers {
    fn joins(&self, positions: &[Position]) -> Vec<Join> {
        let mut joins = vec![Join::NoRoad; positions.len()];
        self.too_far.iter().flatten().for_each(|&place| joins[place] = Join::TooFar);
        for (from, to, block) in &self.blocks {
            for (&place, snapped) in from.iter().zip(&block.origins).chain(to.iter().zip(&block.destinations)) {
                joins[place] = Join::at(snapped.map_or(0.0, |snapped| geometry::metres(positions[place], snapped)));
            }
        }
        joins
    }

    fn fill(&self, table: &mut Table, cell: impl Fn(usize, usize) -> usize) {
        for (from, to, block) in &self.blocks {
            let cells =
                from.iter().flat_map(|&from| to.iter().map(move |&to| (from, to))).map(|(from, to)| cell(from, to));
            for (own, cell) in cells.enumerate() {
                (table.seconds[cell], table.metres[cell]) = (block.table.seconds[own], block.table.metres[own]);
            }
        }
    }
}

impl Surveyed for Server {
    fn with_place(&self, place: usize, position: Position) -> Result<Option<(Arc<dyn Surveyed>, Legs)>> {
        let mut server = Self {
            name: self.name.clone(),
            client: self.client.clone(),
            dialect: self.dialect,
            positions: self.positions.clone(),
            known: self.known.iter().copied().filter(|&other| other != place).collect(),
            most_legs: self.most_legs.load(Ordering::Relaxed).into(),
        };
        put(&mut server.positions, place, position);
        let answers = || Answers { too_far: Some(Vec::new()), ..Answers::default() };
        let (mut inward, mut outward, positions) = (answers(), answers(), &server.positions);
        // The first is a depot. A place with no road would fail every request, and each of its halves.
        server.ask(positions, &server.known[..1], &[place], &mut inward)?;
        let join = inward.joins(positions)[place];
        for others in server.known.chunks(self.dialect.usual_side()).filter(|_| join.metres().is_some()) {
            server.ask(positions, others, &[place], &mut inward)?;
            server.ask(positions, &[place], others, &mut outward)?;
        }
        let (mut from, mut to) = (Table::without_legs(positions.len()), Table::without_legs(positions.len()));
        outward.fill(&mut from, |_, to| to);
        inward.fill(&mut to, |from, _| from);
        server.known.extend(join.metres().map(|_| place));
        Ok(Some((Arc::new(server), Legs { join, from, to })))
    }
}

impl Network for Server {
    fn seconds_from(&self, from: Position) -> Result<Option<Vec<f64>>> {
        let (positions, truck, mut answers) =
            ([&self.positions[..], &[from]].concat(), self.positions.len(), Answers::default());
        for to in self.known.chunks(self.dialect.usual_side()) {
            self.ask(&positions, &[truck], to, &mut answers).with_context(|| FileName(self.name.clone()))?;
        }
        let mut row = Table::without_legs(truck);
        answers.fill(&mut row, |_, to| to);
        Ok(answers.joins(&positions)[truck].metres().map(|_| row.seconds))
    }

    fn line_from(&self, from: Position, to: usize) -> Result<Vec<Position>> {
        self.line(from, to).with_context(|| FileName(self.name.clone()))
    }

    fn lines(&self, legs: &[Pair]) -> Result<Vec<Vec<Position>>> {
        let ask = || legs.par_iter().map(|leg| self.line(self.positions[leg.from], leg.to)).collect();
        in_parallel(REQUESTS_AT_ONCE, ask).with_context(|| FileName(self.name.clone()))
    }
}
